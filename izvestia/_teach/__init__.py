"""The collection for a class: a site, slides and handouts, all made from the stored notebooks."""
