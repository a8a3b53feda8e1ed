import { parentPort } from 'node:worker_threads';
import { expose } from 'comlink';
import { endpointOf } from './endpoint-node.js';
import { createWorkerApi } from './worker.js';

if (parentPort) expose(createWorkerApi(), endpointOf(parentPort));
