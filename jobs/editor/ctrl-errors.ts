import { Diagnostics } from '../../spec/diagnostics.js';
import { CtrlFile } from '../../spec/logic/ctrl/read.js';
import { libraryLoader } from '../check/formulas.js';
import type { Service } from './worker.js';

/** The mistakes in a file of CTRL formulas that show without a model. */
export const ctrlErrors: Service<object, undefined> = async ([path], _options, context) => {
  new CtrlFile(new Diagnostics(context.read(path)), libraryLoader(context, '.ctrl')).checkSyntax();
  return { view: undefined };
};
