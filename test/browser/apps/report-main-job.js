// For browsers that no driver steers: the page posts its results back.
import { runMainJob } from '../main-job.js';

runMainJob()
  .catch((error) => ({ failure: `${error}\n${error.stack}` }))
  .then((results) => fetch('/', { method: 'POST', body: JSON.stringify(results) }));
