"""Court orders: what one would take out of the record, and the verbs that show it and carry it out."""
