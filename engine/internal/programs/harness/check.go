package harness

// A Use says how a harness is used, once flags and the fields of a target have overridden it.
type Use struct {
	// Connects says that there is an address.
	Connects bool
}

// Check returns an error if some key cannot do what it says in this use.
func (f *File) Check(use Use) error {
	if f.Terminal && use.Connects {
		return f.positions["terminal"].Errorf("terminal: a server that is reached by connect has none; remove one of them")
	}
	return nil
}
