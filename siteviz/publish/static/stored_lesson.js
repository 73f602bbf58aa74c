// The script of a stored lesson.

import handInWidget from "../../ui/static/hand_in.js";
import questionWidget from "../../ui/static/question.js";
import { start } from "./stored.js";

start({ QuestionWidget: questionWidget, HandIn: handInWidget });
