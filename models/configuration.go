package models

// A Configuration is what a file says of a product: the features that it turns on, and those that it
// turns off. It says nothing of the others. No feature is in both lists.
type Configuration struct {
	Selected, Deselected Product
	// Values has, by name, the numbers and strings of a [Kconfig] configuration, which no feature holds exactly.
	Values map[string]string
	// Position is where the configuration comes from, for messages.
	Position Position
}
