package harness

import (
	"slices"
	"strings"

	"spinal/engine/internal/halt"
	"spinal/models"
)

// A Client is the name of one of several connections. It is the first argument of their inputs and outputs.
type Client string

func (f *File) setClients(o origin, names []string) {
	for _, name := range names {
		switch {
		case name == "" || strings.ContainsAny(name, "(),\r\n"):
			o.fail(`clients: expected names such as "a", which can be arguments of actions, and not %q`, name)
		case slices.Contains(f.Clients, Client(name)):
			o.fail("clients: %s is given twice", name)
		}
		f.Clients = append(f.Clients, Client(name))
	}
}

// ClientOf returns the client whose input or output an action is, and whether there is one.
func (f *File) ClientOf(action models.Action) (Client, bool) {
	_, arguments := SplitName(action.Name)
	if len(arguments) == 0 {
		return "", false
	}
	return Client(arguments[0]), slices.Contains(f.Clients, Client(arguments[0]))
}

// own returns an action with the client as its first argument: set(1) becomes set(a,1). No client changes nothing.
func (c Client) own(action models.Action) models.Action {
	if c != "" {
		base, arguments := SplitName(action.Name)
		action.Name = JoinName(base, append([]string{string(c)}, arguments...))
	}
	return action
}

// checkClients fails unless each input has a client, or sleeps.
func (f *File) checkClients(use Use) {
	o := f.at("clients")
	switch {
	case !use.Connects || use.Protocol != Lines && use.Protocol != HTTP:
		o.fail("clients: each is a connection, so this needs connect, and the protocol lines or http")
	case f.Stderr:
		o.fail("clients: standard error is no client's; remove the key stderr")
	}
	for _, input := range use.Inputs() {
		halt.Check(f.checkClientOf(input))
	}
}

func (f *File) checkClientOf(input models.Action) error {
	entry, _ := f.entryFor(input)
	if _, hasClient := f.ClientOf(input); hasClient || entry.Kind == Sleeps {
		return nil
	}
	const message = "clients: the first argument of the input %s must say whose it is, as in %s"
	return f.positions["clients"].Errorf(message, input.Typed(), f.Clients[0].own(input).Typed())
}

// forEachClient returns the inputs that the key of an entry stands for where there is no specification.
func (f *File) forEachClient(input models.Action, entry Input) (inputs []models.Action) {
	_, arguments := SplitName(input.Name)
	if len(f.Clients) == 0 || len(arguments) > 0 || entry.Kind == Sleeps {
		return []models.Action{input}
	}
	for _, client := range f.Clients {
		if _, hasOwnEntry := f.Inputs[client.own(input).Name]; !hasOwnEntry {
			inputs = append(inputs, client.own(input))
		}
	}
	return inputs
}
