package harness

import (
	"slices"

	"spinal/engine/internal/halt"
	"spinal/internal/suggest"
	"spinal/models"
)

// A Use says how a harness is used, once flags and the fields of a target have overridden it.
type Use struct {
	Protocol Protocol
	// Connects says that there is an address.
	Connects bool
	// Inputs returns those of the model. It may abandon the work.
	Inputs func() []models.Action
}

// Check returns an error if some key cannot do what it says in this use.
func (f *File) Check(use Use) (err error) {
	defer halt.Catch(&err)
	f.checkKinds(use.Protocol)
	f.checkSettings(use)
	if len(f.Clients) > 0 {
		f.checkClients(use)
	}
	if use.Protocol.inputKind() != SendsText {
		f.checkAllMapped(use)
	}
	return nil
}

// at returns the origin of a key that is no table.
func (f *File) at(key string) origin {
	o := option(key)
	o.position = func() models.Position { return f.positions[key] }
	return o
}

// forms describes each kind of entry, for messages.
var forms = map[InputKind]struct{ name, example, protocol string }{
	SendsText:    {"a text", `"SET {1}"`, "lines"},
	SendsRequest: {"a request", `{ method = "POST", path = "/items" }`, "http"},
	RunsCommand:  {"a command", `["git", "status"]`, "exec"},
}

// checkKinds fails if an entry of [inputs] is for another protocol.
func (f *File) checkKinds(protocol Protocol) {
	expected := forms[protocol.inputKind()]
	for _, name := range f.inputNames() {
		entry := f.Inputs[name]
		if entry.Kind == Sleeps || entry.Kind == protocol.inputKind() {
			continue
		}
		found := forms[entry.Kind]
		const message = `the input %s is %s, which needs protocol = "%s"; otherwise write %s, such as %s`
		halt.Check(entry.Position.Errorf(
			message, models.Quote(name), found.name, found.protocol, expected.name, expected.example))
	}
}

func (f *File) checkSettings(use Use) {
	answersAtOnce := use.Protocol.inputKind() != SendsText
	switch {
	case use.Protocol == HTTP && !use.Connects:
		f.at("protocol").fail(`protocol: http needs the address of the server, such as connect = "127.0.0.1:{port}"`)
	case len(f.ShowHeaders) > 0 && use.Protocol != HTTP:
		f.at("show_headers").fail(`show_headers: only protocol = "http" has headers`)
	case f.Terminal && use.Connects && use.Protocol != Exec:
		f.at("terminal").fail("terminal: a server that is reached by connect has none; remove one of them")
	case f.Stderr && use.Protocol == HTTP:
		f.at("stderr").fail("stderr: it is no part of a response; remove it, and a failure shows it all the same")
	case f.Prompt != nil && answersAtOnce:
		f.at("prompt").fail("prompt: in this protocol silence follows each answer without waiting; remove it")
	}
}

// checkAllMapped fails if an input of the model has no entry, in a protocol that cannot send just its name.
func (f *File) checkAllMapped(use Use) {
	inputs := use.Inputs()
	unused := f.inputNames()
	for _, input := range inputs {
		base, _ := SplitName(input.Name)
		unused = slices.DeleteFunc(unused, func(name string) bool { return name == input.Name || name == base })
	}
	for _, input := range inputs {
		if _, mapped := f.entryFor(input); mapped {
			continue
		}
		base, _ := SplitName(input.Name)
		if nearest := suggest.Nearest(base, unused); nearest != "" && suggest.IsTypo(base, nearest) {
			const message = "the input %s has no entry, and the model has no input %s; did you mean %s?"
			halt.Check(f.Inputs[nearest].Position.Errorf(message, input.Typed(), models.Quote(nearest), base))
		}
		form := forms[use.Protocol.inputKind()]
		const message = "the input %s has no entry in the [inputs] of a harness; this protocol needs %s, such as %s = %s"
		f.at("protocol").fail(message, input.Typed(), form.name, models.Quote(base), form.example)
	}
}
