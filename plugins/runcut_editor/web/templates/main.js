// Puts the page together.
import { boards, setUpBoards } from "./boards.js";
import { byId } from "./dom.js";
import { setUpHeader } from "./header.js";
import { followKeys, setUpKeys } from "./keyboard.js";
import { setUpJobs } from "./optimising.js";
import { setUpPanel } from "./panel.js";
import { followPointer } from "./pointer.js";
import { setUpStart } from "./start.js";
import { on, show, store, watch } from "./store.js";

on(["state"], () => {
  const { title, tab } = store.state;
  byId("start").hidden = Boolean(title);
  byId("editor").hidden = !title;
  if (title) history.replaceState(null, "", `#${encodeURIComponent(tab)}`);
});
for (const setUp of [setUpStart, setUpBoards, setUpHeader, setUpPanel, setUpJobs, setUpKeys]) setUp();
for (const board of Object.values(boards)) {
  followPointer(board);
  followKeys(board);
}
show(decodeURIComponent(location.hash.slice(1))).then(watch);
