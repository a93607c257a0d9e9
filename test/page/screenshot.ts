import { startProgram } from '../support/program.js';
import { launch } from './browser.js';

// Takes the picture of the page that the README shows.
const demo = await startProgram(['--interval-seconds', 3600], { command: 'demo' });
await demo.booted(3);
const browser = await launch();
const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, deviceScaleFactor: 1.5 });
await page.goto(`${demo.webUrl}/?project=demo-storefront`);
await Promise.all(
  ['.cause', '.savings', '.trend canvas', '.live.on'].map((part) => page.waitForSelector(part)),
);
const { y, height } = await page.locator('.pair').boundingBox();
const clip = { x: 0, y: 0, width: 1280, height: y + height + 15 };
await page.screenshot({ path: 'docs/images/page.png', fullPage: true, clip, animations: 'disabled' });
await Promise.all([browser.close(), demo.stop()]);
