"""The server and its page. They show a draft, and call the public edits."""
