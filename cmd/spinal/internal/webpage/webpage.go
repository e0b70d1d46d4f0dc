// Package webpage renders answers as HTML files that need nothing else: no network, and no other file.
//
// The types here hold what a page says, as plain text, and package report fills them in. All of it passes
// through html/template, which escapes by context, so a name from a user's file cannot become markup.
// Only this package's own styles and scripts go in as they are.
package webpage

import (
	"bytes"
	"embed"
	"html/template"
	"io/fs"

	"spinal/engine"
)

// Doctype is how every page starts.
const Doctype = "<!doctype html>"

//go:embed assets
var assets embed.FS

// A Page is an answer, ready to be rendered.
type Page struct {
	// Title says what was asked, and Verdict gives the answer in a sentence.
	Title, Verdict string
	Mark           Mark
	// Next says what to do about the verdict, and Notes qualify it.
	Next  []NextStep
	Notes []Paragraph
	// Command is the command line that made the page.
	Command string
	Body    Body
}

// A Body is the part of a page that depends on the command.
type Body interface {
	// asset is the name that the body's template and styles have, and that its scripts start with.
	asset() string
}

// Unanswered is the body of a page that has nothing to show below its verdict.
type Unanswered struct{}

func (Unanswered) asset() string { return "unanswered" }

// A Paragraph is some sentences, followed by the lines that they introduce, if there are any.
type Paragraph struct{ Text, Lines string }

// A NextStep is advice, with the command that follows it if there is one.
type NextStep struct {
	Text, Command string
	// Again says that the command is the one that made the page.
	Again bool
}

// A Figure is a number with the words for it.
type Figure struct{ Number, Label string }

// A Tone says how good the news is. It is the name of a class in the styles.
type Tone string

// The tones.
const (
	Good    Tone = "good"
	Bad     Tone = "bad"
	Unsure  Tone = "unsure"
	Novel   Tone = "novel"
	Neutral Tone = "neutral"
)

// ToneOf returns the tone of an outcome.
func ToneOf(outcome engine.Outcome) Tone {
	switch outcome {
	case engine.Holds:
		return Good
	case engine.Fails:
		return Bad
	default:
		return Unsure
	}
}

// Sign returns the character that tells the tone apart without its colour.
func (t Tone) Sign() string {
	switch t {
	case Good:
		return "✓"
	case Bad:
		return "✕"
	case Unsure:
		return "?"
	case Novel:
		return "+"
	default:
		return "–"
	}
}

// A Mark is a result in a word or two.
type Mark struct {
	Tone Tone
	Word string
}

// Render returns the whole file. The templates are parsed only now, so that other commands do not pay for them.
func Render(p Page) ([]byte, error) {
	name := p.Body.asset()
	functions := template.FuncMap{"ownCommand": func() string { return p.Command }}
	templates, err := template.New("page.html").Funcs(functions).ParseFS(assets, "assets/page.html", "assets/"+name+".html")
	if err != nil {
		return nil, err
	}
	var file bytes.Buffer
	err = templates.Execute(&file, struct {
		Page
		Styles template.CSS
		Script template.JS
	}{
		Page:   p,
		Styles: template.CSS(joinAssets("page.css", name+".css")),
		Script: template.JS(joinAssets("page.js", name+"*.js")),
	})
	return file.Bytes(), err
}

// joinAssets returns the content of the files that match each pattern, in the order of their names. There may be none.
func joinAssets(patterns ...string) []byte {
	var joined []byte
	for _, pattern := range patterns {
		names, _ := fs.Glob(assets, "assets/"+pattern) // the patterns are well formed
		for _, name := range names {
			content, _ := assets.ReadFile(name) // it is embedded
			joined = append(joined, content...)
		}
	}
	return joined
}
