package harness

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"time"

	"spinal/models"
)

// An InputKind says what an input does.
type InputKind uint8

// The kinds of input.
const (
	SendsText InputKind = iota
	Sleeps
	RunsCommand
	SendsRequest
)

// An Input is what to do for an action: an entry of [inputs], or that with its placeholders filled in.
type Input struct {
	Kind InputKind
	// The field of its kind is set.
	Text    string
	Sleep   time.Duration
	Command []string
	Request *Request

	// Client is set with the placeholders, if the harness has several.
	Client Client

	Position models.Position
	// number is its place among the entries.
	number int
	// arguments is the highest n of its placeholders {n}.
	arguments int
}

// texts returns all of an input that can have placeholders.
func (in Input) texts() []string {
	if in.Kind == SendsRequest {
		return in.Request.texts()
	}
	return append([]string{in.Text}, in.Command...)
}

// A filler returns the text for a placeholder. It applies escape to a value, so that this stays text where it goes.
type filler func(p Placeholder, escape func(string) string) string

func unescaped(text string) string { return text }

// apply fills in the placeholders of a text.
func (fill filler) apply(text string, escape func(string) string) string {
	return substitute(text, func(p Placeholder) string { return fill(p, escape) })
}

// filled returns an entry without placeholders. The arguments are those of the product.
func (in Input) filled(fill filler, arguments []string) Input {
	filled := Input{Kind: in.Kind, Sleep: in.Sleep, Text: fill.apply(in.Text, unescaped)}
	if in.Kind == SendsRequest {
		filled.Request = in.Request.filled(fill)
	}
	for _, element := range in.Command {
		if element == string(ArgumentList) {
			filled.Command = append(filled.Command, arguments...)
		} else {
			filled.Command = append(filled.Command, fill.apply(element, unescaped))
		}
	}
	return filled
}

// argumentNumber returns the n of a placeholder {n}, or 0 if it is no such one.
func argumentNumber(p Placeholder) int {
	n, err := strconv.Atoi(p.name())
	if err != nil {
		return 0
	}
	return n
}

func (f *File) addText(o origin, name, text string) { f.addInput(o, name, Input{Text: text}) }

func (f *File) addSleep(o origin, name string, d time.Duration) {
	if d < 0 {
		o.fail("%s: the time cannot be negative", o.key)
	}
	f.addInput(o, name, Input{Kind: Sleeps, Sleep: d})
}

func (f *File) addCommand(o origin, name string, command []string) {
	checkHasProgram(o, command)
	f.addInput(o, name, Input{Kind: RunsCommand, Command: slices.Clone(command)})
}

// addInput adds an entry. What is remembered must have been set before.
func (f *File) addInput(o origin, name string, in Input) {
	if _, isTaken := f.Inputs[name]; isTaken {
		o.fail("%s is given twice", o.key)
	}
	known := slices.Concat(f.Remember, sitePlaceholders)
	expected := "{1}, {2} and so on, " + listed(known)
	for _, text := range in.texts() {
		if in.Kind == RunsCommand && text == string(ArgumentList) {
			continue
		}
		for _, p := range placeholders(text) {
			if argumentNumber(p) < 1 && !slices.Contains(known, p) && slices.Contains(f.groups, p.name()) {
				o.fail(`unknown placeholder %s: to keep the text of that group, add remember = ["%s"]`, p, p.name())
			}
			if argumentNumber(p) < 1 {
				checkPlaceholder(o, p, known, expected)
			}
			in.arguments = max(in.arguments, argumentNumber(p))
		}
	}
	in.Position = o.position()
	in.number = len(f.Inputs)
	f.Inputs[name] = in
}

// entryFor returns the entry for an input. One for its whole name goes before one for the name without arguments.
func (f *File) entryFor(input models.Action) (entry Input, mapped bool) {
	entry, mapped = f.Inputs[input.Name]
	if !mapped && len(f.Inputs) > 0 {
		base, _ := SplitName(input.Name)
		entry, mapped = f.Inputs[base]
	}
	return entry, mapped
}

// argumentsOf returns those of an input. It is an error if the entry needs more.
func (in Input) argumentsOf(input models.Action) ([]string, error) {
	_, arguments := SplitName(input.Name)
	if in.arguments > len(arguments) {
		return nil, in.Position.Errorf("the input %s has no argument {%d}", input.Typed(), in.arguments)
	}
	return arguments, nil
}

// checkInputs returns an error if the entry for an input of b needs an argument that it lacks.
func (f *File) checkInputs(b *models.Behaviour) error {
	for _, t := range b.Transitions {
		entry, mapped := f.entryFor(t.Action)
		if t.Action.Kind != models.Input || !mapped {
			continue
		}
		if _, err := entry.argumentsOf(t.Action); err != nil {
			return err
		}
	}
	return nil
}

// inputNames lists the keys of the entries, in their order.
func (f *File) inputNames() []string {
	return slices.SortedFunc(maps.Keys(f.Inputs), func(a, b string) int {
		return cmp.Compare(f.Inputs[a].number, f.Inputs[b].number)
	})
}

// InputTexts returns all of the entries that can have placeholders.
func (f *File) InputTexts() (texts []string) {
	for _, entry := range f.Inputs {
		texts = append(texts, entry.texts()...)
	}
	return texts
}

// OwnInputs returns an input for each entry, for a program that has no specification to list them. It is an error
// if an entry needs an argument that its key does not give.
func (f *File) OwnInputs() (inputs []models.Action, err error) {
	for _, name := range f.inputNames() {
		entry := f.Inputs[name]
		for _, input := range f.forEachClient(models.Action{Kind: models.Input, Name: name}, entry) {
			if _, err := entry.argumentsOf(input); err != nil {
				const message = `the input %s has {%d}, but there is no specification to give its values; ` +
					`write an entry for each, such as "%s"`
				base, arguments := SplitName(input.Name)
				example := JoinName(base, append(arguments, "1"))
				return nil, entry.Position.Errorf(message, models.Quote(name), entry.arguments, example)
			}
			inputs = append(inputs, input)
		}
	}
	return inputs, nil
}
