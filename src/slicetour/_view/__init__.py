"""What a picture shows. The figures, the stills and the widget only project and paint it."""
