package session

// A Program is one product, ready to be started any number of times. Several goroutines may use it.
type Program interface {
	// Jobs returns how many of the wanted sessions can run side by side, and at least one.
	Jobs(wanted int) int
	// NewSession returns a session that starts nothing until it is reset.
	NewSession() Session
	// Close removes all that is left of the program. Its sessions must have been closed.
	Close()
}
