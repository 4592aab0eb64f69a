"""The live preview: a local page that follows a timeline file as it is edited. Needs the `preview` extra."""
