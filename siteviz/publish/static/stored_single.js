// The script of a page with one stored figure.

import { start } from "./stored.js";

start();
