"""Results as people read them: tables, plots, pages and exported geometry."""
