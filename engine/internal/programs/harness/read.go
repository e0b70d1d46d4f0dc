package harness

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"spinal/engine/internal/halt"
	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/format"
)

// maxErrors keeps the messages about one file on one screen.
const maxErrors = 10

// A reader fills in a harness for a model.
type reader struct {
	file *File
	// model is nil if there is none yet.
	model *models.Behaviour
	errs  []error
	// warn may be nil.
	warn func(*models.Error)
}

// Read reads the harness at a path, whose formulas are over the features of b. If b is nil, they may name any.
func Read(files *format.Reader, path string, b *models.Behaviour) (*File, error) {
	text, err := files.Text(path)
	if err != nil {
		return nil, err
	}
	entries, err := parse(files.Name(path), text)
	if err != nil {
		return nil, err
	}
	folder, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, err
	}
	file := &File{Folder: folder, Inputs: map[string]Input{}, positions: map[string]models.Position{}}
	r := &reader{file: file, model: b, warn: files.Warn}
	r.readAll(entries)
	if len(r.errs) > 0 {
		return nil, errors.Join(r.errs[:min(len(r.errs), maxErrors)]...)
	}
	if b == nil {
		return r.file, nil
	}
	if err := r.file.checkInputs(b); err != nil {
		return nil, err
	}
	return r.file, nil
}

// readAll reads the entries at the top of a file. Tables come last, since what their entries mean depends on the
// settings.
func (r *reader) readAll(entries []entry) {
	var settings, tables []entry
	for _, e := range entries {
		if _, isTable := e.asTable(); isTable {
			tables = append(tables, e)
		} else {
			settings = append(settings, e)
			r.file.positions[e.name()] = e.position()
		}
	}
	r.file.groups = groupNamesIn(tables)
	r.each(append(settings, tables...), r.setting)
	if _, isGiven := r.file.positions["stderr"]; !isGiven {
		r.file.Stderr = r.file.Terminal
	}
	if len(r.errs) == 0 {
		r.each(settings, r.crossCheck)
	}
}

// groupNamesIn looks ahead at the outputs among the tables. Their mistakes are reported when they are read.
func groupNamesIn(tables []entry) []string {
	ahead := &reader{file: &File{}}
	for _, table := range tables {
		if table.name() == "outputs" {
			ahead.each(table.table(), ahead.output)
		}
	}
	return ahead.file.groupNames()
}

// crossCheck holds a setting to the tables, once those have been read.
func (r *reader) crossCheck(e entry) {
	switch e.name() {
	case "remember":
		r.file.checkRemember(e.origin())
	case "protocol":
		if r.file.Protocol == Exec && r.file.losesArguments() {
			r.warnf(e.position(), `no command gets the [arguments]; give some inputs an element "{arguments}"`)
		}
	}
}

// each reads the entries, and goes on after a mistake in one.
func (r *reader) each(entries []entry, read func(entry)) {
	for _, e := range entries {
		if err := halt.Try(func() { read(e) }); err != nil {
			r.errs = append(r.errs, err)
		}
	}
}

// settings has, for each key at the top of a file, how to read it.
func (r *reader) settings() map[string]func(entry) {
	f := r.file
	return map[string]func(entry){
		"command":         func(e entry) { f.Command = checkedCommand(e.origin(), e.list()) },
		"build":           func(e entry) { f.Build = checkedCommand(e.origin(), e.list()) },
		"reset":           func(e entry) { f.Reset = checkedCommand(e.origin(), e.list()) },
		"connect":         func(e entry) { f.Connect = checkedAddress(e.origin(), e.text()) },
		"protocol":        r.protocol,
		"quiescence":      func(e entry) { f.Quiescence = positiveTime(e) },
		"startup":         func(e entry) { f.Startup = max(e.duration(), time.Nanosecond) },
		"newline":         r.newline,
		"marks":           func(e entry) { f.Marks = e.flag() },
		"stderr":          func(e entry) { f.Stderr = e.flag() },
		"exit":            func(e entry) { f.Exit = e.flag() },
		"terminal":        func(e entry) { f.Terminal = e.flag() },
		"hurry":           func(e entry) { f.Hurry = e.flag() },
		"prompt":          func(e entry) { f.setPrompt(e.origin(), e.text()) },
		"ignore":          func(e entry) { f.setIgnore(e.origin(), e.list()) },
		"show_headers":    func(e entry) { f.setShowHeaders(e.origin(), e.list()) },
		"clients":         func(e entry) { f.setClients(e.origin(), e.list()) },
		"parallel_builds": func(e entry) { f.ParallelBuilds = e.flag() },
		"build_timeout":   func(e entry) { f.BuildTimeout = positiveTime(e) },
		"remember":        func(e entry) { f.setRemember(e.origin(), e.list()) },
		"arguments":       func(e entry) { r.table(e, r.arguments) },
		"files":           func(e entry) { r.table(e, r.productFile) },
		"environment":     func(e entry) { r.table(e, r.variable) },
		"inputs":          func(e entry) { r.actions(e, models.Input, r.input) },
		"outputs":         func(e entry) { r.actions(e, models.Output, r.output) },
	}
}

// otherWords has the keys that other tools use, which no spelling would lead to ours.
var otherWords = map[string]string{"env": "environment", "tty": "terminal", "pty": "terminal"}

func (r *reader) setting(e entry) {
	settings := r.settings()
	read, known := settings[e.name()]
	if meant, isKnown := otherWords[e.name()]; isKnown {
		e.fail("unknown key %s; did you mean %s?", e.key, meant)
	}
	if !known {
		e.failAsUnknown(slices.Sorted(maps.Keys(settings)))
	}
	read(e)
}

// table reads the entries of a table. A setting that is written below a table falls into it, so the
// message for such an entry says so.
func (r *reader) table(table entry, read func(entry)) {
	r.each(table.table(), func(e entry) {
		err := halt.Try(func() { read(e) })
		if _, isSetting := r.settings()[e.name()]; isSetting && err != nil {
			err = errors.Join(err, e.position().Errorf("%s", moveSetting(e.name())))
		}
		halt.Check(err)
	})
}

// actions reads a table with an entry for each action of one kind. It may have some that the model lacks,
// so there is only a warning for those that look like mistakes.
func (r *reader) actions(table entry, kind models.ActionKind, read func(entry)) {
	inModel := Names(cmp.Or(r.model, &models.Behaviour{}), kind)
	unmapped := maps.Clone(inModel)
	for _, e := range table.table() {
		delete(unmapped, e.name())
	}
	r.table(table, func(e entry) {
		read(e)
		if inModel[e.name()] {
			return
		}
		if advice := r.adviceOn(e.name(), slices.Sorted(maps.Keys(unmapped))); advice != "" {
			r.warnf(e.position(), "the model has no action for %s; %s", e.key, advice)
		}
	})
}

func (r *reader) warnf(position models.Position, format string, args ...any) {
	if r.warn != nil {
		r.warn(&models.Error{Position: position, Message: fmt.Sprintf(format, args...)})
	}
}

// adviceOn says what may be wrong with the key for an action that the model lacks, if anything. The unmapped
// actions are those that the model has and the table lacks.
func (r *reader) adviceOn(name string, unmapped []string) string {
	_, isSetting := r.settings()[name]
	base, _ := SplitName(name)
	nearest := suggest.Nearest(base, unmapped)
	switch {
	case isSetting:
		return moveSetting(name)
	case strings.HasPrefix(name, "?"), strings.HasPrefix(name, "!"):
		return "write its name without " + name[:1]
	case nearest != "" && nearest != base && suggest.IsTypo(base, nearest):
		return "did you mean " + nearest + "?"
	}
	return ""
}

func moveSetting(name string) string {
	return "if the setting " + name + " is meant, move it above the tables"
}

func (r *reader) protocol(e entry) {
	number := slices.Index(protocolNames, e.text())
	if number < 0 {
		e.fail("protocol: expected %s%s", listed(protocolNames), didYouMean(e.text(), protocolNames))
	}
	r.file.Protocol = Protocol(number)
}

func positiveTime(e entry) time.Duration {
	if e.duration() == 0 {
		e.fail("%s must be positive", e.key)
	}
	return e.duration()
}

func (r *reader) newline(e entry) {
	r.file.Newline = e.text()
	switch r.file.Newline {
	case "":
		r.file.NoNewline = true
	case `\n`, `\r`, `\r\n`:
		e.fail(`newline: a backslash is no escape in single quotes; write "%s"`, r.file.Newline)
	}
}

func (r *reader) arguments(e entry) {
	var features *models.FeatureModel
	when, err := format.ParseFormula(e.name(), e.path)
	if r.model != nil {
		features = r.model.Features
		when, err = format.ParseFormulaOn(features, e.name(), e.path)
	}
	if mistake, ok := errors.AsType[*models.Error](err); ok {
		e.fail("in the formula %q: %s", e.name(), mistake.Message)
	}
	halt.Check(err)
	r.file.addArguments(e.origin(), features, Arguments{when.Formula, e.list()})
}

// productFile reads an entry of [files]. To TOML, app.conf without quotes is the key conf of a table app.
func (r *reader) productFile(e entry) {
	if inner, _ := e.asTable(); len(inner) > 0 {
		e.fail(`%s: expected a string; write a name with a dot in quotes, as "%s.%s"`, e.key, e.name(), inner[0].name())
	}
	r.file.addFile(e.origin(), e.name(), e.text())
}

func (r *reader) variable(e entry) { r.file.addVariable(e.origin(), e.name(), e.text()) }

func (r *reader) output(e entry) { r.file.addOutput(e.origin(), e.name(), e.text()) }
