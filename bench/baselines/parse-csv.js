// Splits a file into cells with csv-parse's defaults, and does nothing more.
import { createReadStream } from 'node:fs';
import process from 'node:process';
import { pipeline } from 'node:stream/promises';
import { parse } from 'csv-parse';

await pipeline(createReadStream(process.argv[2]), parse().resume());
