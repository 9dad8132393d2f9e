// Draws the state whenever it changes, and has what it names fetched.

import { followJobs, followPicture, open } from "./actions/opening.js";
import { addFiles } from "./actions/scenarios.js";
import { followLayout, undoDrag } from "./actions/trying.js";
import { patch } from "./core/dom.js";
import { keepingFocus } from "./core/focus.js";
import { onUpdate, state } from "./core/state.js";
import { frame } from "./steps/frame.js";

const app = /** @type {HTMLElement} */ (document.getElementById("app"));

onUpdate(followJobs);
onUpdate(followLayout);
onUpdate(followPicture);
onUpdate(() => {
  document.title = [state.scenario?.name, "cellplan"].filter(Boolean).join(" · ");
  keepingFocus(() => patch(app, frame()));
});

addEventListener("hashchange", open);
addEventListener("beforeunload", (event) => state.unsaved.length && event.preventDefault());
addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length) event.preventDefault();
  addFiles(files);
});
addEventListener("keydown", (event) => {
  const isUndo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z";
  if (isUndo && state.address.drags.length && !(event.target instanceof HTMLInputElement))
    undoDrag();
});
open();
