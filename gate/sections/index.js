// A section numbers its cases from 0. It has `count(isQuick)`, and for a seed and a number `isSlow`, `traits` and `run`.
import { problems } from './problems.js';

export const SECTIONS = { problems };
