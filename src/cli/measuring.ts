// What the commands that boot the client share: their settings, and what the terminal shows meanwhile.
import type { MeasureListeners } from '../actions/launch/measure.js';
import { dieOf, tell } from './output.js';
import { showElapsedTime } from './progress.js';

export const MEASURE_SETTINGS = ['client', 'client-timeout-seconds'] as const;

export const MEASURE_LISTENERS: MeasureListeners = {
  onNotice: tell,
  onWait: showElapsedTime,
  onInterrupt: (signal) => {
    dieOf(signal);
    process.exit();
  },
};
