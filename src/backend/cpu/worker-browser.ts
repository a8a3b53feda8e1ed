import { expose } from 'comlink';
import { createWorkerApi } from './worker.js';

expose(createWorkerApi());
