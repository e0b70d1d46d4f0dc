package harness

import (
	"slices"
	"strings"

	"spinal/models"
)

// A Site has what the placeholders stand for throughout a run.
type Site struct {
	Values Values
	// Arguments are those of the product, without placeholders.
	Arguments []string
	// DirPaths are those of {dir}, the longer first, if outputs are to have that name in their place.
	DirPaths []string
}

// A Dialogue turns the actions of one run into text and back, and remembers what the harness asks it to.
type Dialogue struct {
	file    *File
	site    Site
	secrets *Secrets
	// remembered is nil if the harness remembers nothing.
	remembered Values
	// everRemembered has the short texts of this run, also those that later ones have replaced.
	everRemembered map[string]bool
	// client is empty unless the harness has several.
	client Client
}

// NewDialogue begins a run.
func (f *File) NewDialogue(site Site, secrets *Secrets) *Dialogue {
	d := &Dialogue{file: f, site: site, secrets: secrets}
	if f.HasSecrets() {
		d.remembered = Values{}
		d.everRemembered = map[string]bool{}
	}
	return d
}

// For returns the dialogue of one client. What one remembers, all can use.
func (d *Dialogue) For(client Client) *Dialogue {
	own := *d
	own.client = client
	return &own
}

// Client returns the one that was given to For, if any.
func (d *Dialogue) Client() Client { return d.client }

// Input returns what to do for an input, and the same as it may be shown, with names in place of remembered texts.
// It is an error if its entry needs an argument that it lacks.
func (d *Dialogue) Input(input models.Action) (sent, shown Input, err error) {
	entry, mapped := d.file.entryFor(input)
	if !mapped {
		return Input{Text: input.Name}, Input{Text: input.Name}, nil
	}
	arguments, err := entry.argumentsOf(input)
	if err != nil {
		return Input{}, Input{}, err
	}
	usesSecret := false
	fill := func(p Placeholder, escape func(string) string) string {
		if n := argumentNumber(p); n > 0 {
			return escape(arguments[n-1])
		}
		if slices.Contains(d.file.Remember, p) {
			usesSecret = true
			return escape(d.remembered[p])
		}
		return escape(d.site.Values[p])
	}
	sent = entry.filled(fill, d.site.Arguments)
	if len(d.file.Clients) > 0 {
		sent.Client, _ = d.file.ClientOf(input)
	}
	shown = sent
	if usesSecret {
		shown = entry.filled(func(p Placeholder, escape func(string) string) string {
			if d.remembered[p] != "" {
				return string(p)
			}
			return fill(p, escape)
		}, d.site.Arguments)
	}
	shown.Position = entry.Position
	return sent, shown, nil
}

// Output returns the output that a line stands for. It is an error if two patterns match.
func (d *Dialogue) Output(line string) (models.Action, error) {
	output, err := d.match(line)
	return d.named(output), err
}

// Own returns an output that stands for no line, such as the end of a connection.
func (d *Dialogue) Own(name string) models.Action {
	return d.client.own(models.Action{Kind: models.Output, Name: name})
}

// AppendOutputs appends the outputs for the lines of one answer, other than those to ignore. A secret that one of them
// has remembered is hidden in those before it too.
func (d *Dialogue) AppendOutputs(outputs []models.Action, lines []string) ([]models.Action, error) {
	const usualLines = 8 // so few need no allocation
	raw := make([]rawOutput, 0, usualLines)
	for _, line := range lines {
		if d.Ignores(line) {
			continue
		}
		output, err := d.match(line)
		if err != nil {
			return nil, err
		}
		raw = append(raw, output)
	}
	for _, output := range raw {
		outputs = append(outputs, d.named(output))
	}
	return outputs, nil
}

// Ignores reports whether a line is no output. What it has to remember is remembered all the same.
func (d *Dialogue) Ignores(line string) bool {
	if !d.file.Ignores(line) {
		return false
	}
	if d.remembered != nil {
		line = strings.ToValidUTF8(line, "\uFFFD")
		for _, output := range d.file.Outputs {
			groups, _ := output.groupsIn(line)
			d.rememberGroups(line, groups)
		}
	}
	return true
}

// match returns the output for a line, and remembers its groups.
func (d *Dialogue) match(line string) (rawOutput, error) {
	line = strings.ToValidUTF8(line, "\uFFFD")
	output := models.Action{Kind: models.Output, Name: line}
	var matched *Output
	for i := range d.file.Outputs {
		o := &d.file.Outputs[i]
		groups, matches := o.groupsIn(line)
		if !matches {
			continue
		}
		arguments := d.rememberGroups(line, groups)
		if matched != nil {
			const message = "the program's line %.80q matches the patterns of both %s and %s"
			return rawOutput{}, o.Position.Errorf(message, d.HidePrinted(line), matched.withLine(), models.Quote(o.Name))
		}
		matched = o
		output.Name = JoinName(o.Name, arguments)
	}
	return rawOutput{d.client.own(output), matched == nil}, nil
}

// rememberGroups keeps the texts of the groups that are to be remembered, and returns those of the others.
func (d *Dialogue) rememberGroups(line string, groups []group) (arguments []string) {
	for _, g := range groups {
		switch {
		case !d.file.remembers(g):
			arguments = append(arguments, g.of(line))
		case g.start >= 0:
			text := strings.Clone(g.of(line)) // the line may be part of a large body
			d.remembered[g.name] = text
			if len(text) < longSecret {
				d.everRemembered[text] = true
			}
			d.secrets.add(g.name, text)
		}
	}
	return arguments
}

// HidePrinted returns a line of the program's with names in place of remembered texts. It may be called from another
// goroutine.
func (d *Dialogue) HidePrinted(line string) string {
	if !d.file.HasSecrets() {
		return line
	}
	return d.secrets.Hide(d.file.withoutRemembered(strings.ToValidUTF8(line, "\uFFFD")))
}
