import { badFile } from '../limits.js';
import { streamChunks, type IoPlatform } from './source.js';

export const platform: IoPlatform = {
  openPath() {
    throw badFile('a path can be read in Node only. Pass a File, a Blob, bytes or a stream.');
  },

  gunzip(chunks) {
    const iterator = chunks[Symbol.asyncIterator]();
    const compressed = new ReadableStream({
      async pull(controller) {
        const { done, value } = await iterator.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
    });
    return streamChunks(compressed.pipeThrough(new DecompressionStream('gzip')));
  },

  loadLaz: async () => (await import('./laz-browser.js')).loadLaz(),
};
