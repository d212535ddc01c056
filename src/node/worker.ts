// What a Node worker thread runs.
import { parentPort } from 'node:worker_threads';
import { serve } from '../workers/serve.js';
import { services } from '../workers/services.js';
import { nodeEndpoint } from './endpoint.js';

serve(nodeEndpoint(parentPort!), services);
