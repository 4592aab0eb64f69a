"""The editor: a local page that shows a timeline file and changes it. Needs the `preview` extra.

The timeline's text is the one document (`document`). The page draws its controls from the format's
declarations (`controls`) and its lanes from the film (`outline`). Over its `connection` it asks for pictures
(`requests`, `drawing`, `picking`) and for `edits`, each of which changes a few lines (`toml_text`).
"""
