import { cpSync } from 'node:fs';

cpSync('src/analysis/tokens/weights', 'dist/analysis/tokens/weights', { recursive: true });
