import { Yosys } from '../solvers/yosys.js';
import { packagePath } from './installation.js';

/** One for all jobs of a thread, so that it stays warm. */
export const yosys: Yosys = new Yosys(packagePath('dist/yosys-worker.js'));
