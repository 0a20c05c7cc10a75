package chart

//go:generate go tool templ generate -log-level error
