import { serveJob } from '../../core/workers.js';
import { readingsByDay } from './history.js';
import { ReadingPipe } from './reading-pipe.js';
import type { ReadingsJob } from './threaded-calculator.js';

serveJob(({ data, until, memory }: ReadingsJob) => {
  const pipe = new ReadingPipe(memory);
  for (const { closed } of readingsByDay(data, until)) for (const { reading } of closed) pipe.write(reading);
  pipe.end();
});
