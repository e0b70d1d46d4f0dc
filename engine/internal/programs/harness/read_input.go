package harness

// input reads an entry of [inputs], whose type says what it does.
func (r *reader) input(e entry) {
	fields, isTable := e.asTable()
	if e.isList() {
		r.file.addCommand(e.origin(), e.name(), e.list())
		return
	}
	if !isTable {
		r.file.addText(e.origin(), e.name(), e.text())
		return
	}
	for _, field := range fields {
		if field.name() != "sleep" {
			field.failAsUnknown([]string{"sleep"})
		}
		r.file.addSleep(e.origin(), e.name(), field.duration())
	}
}
