package models

// A Configuration is what a file says of a product: the features that it turns on, and those that it
// turns off. It says nothing of the others. No feature is in both lists.
type Configuration struct {
	Selected, Deselected Product
	// Values has, by name, the numbers and strings of a [Kconfig] configuration, which no feature holds exactly.
	Values map[string]string
	// Settings, unless it is nil, has the lines of a file for a [Kconfig] tree, in order. The rest is then what its
	// configurator makes of them.
	Settings []Setting
	// Position is where the configuration comes from, for messages.
	Position Position
}

// A Setting is one line of a .config, or what a probe is taken to give.
type Setting struct {
	// Symbol is without the prefix.
	Symbol FeatureName
	// Value is "y", "m", "n", a number, or a string without its quotes.
	Value string
}
