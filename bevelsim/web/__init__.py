"""The web pages. A request goes to a public function, and its result comes back as JSON."""
