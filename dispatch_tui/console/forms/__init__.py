"""The forms of particular verbs, built on `editing.form`."""
