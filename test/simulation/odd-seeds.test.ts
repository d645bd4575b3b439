import { simulate } from './seeds.js';

simulate(1);
