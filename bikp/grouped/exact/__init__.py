"""Our own exact methods for grouped items. See docs/architecture.md."""
