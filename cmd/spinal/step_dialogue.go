package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spinal/cmd/spinal/internal/console"
	"spinal/cmd/spinal/internal/limit"
	"spinal/cmd/spinal/internal/report"
	"spinal/cmd/spinal/internal/words"
	"spinal/engine"
	"spinal/internal/network"
	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/format"
)

const stepHelp = `Type the number or name of an action, or a trace. "back" or "back N" takes actions back,
an empty line shows the place again, and "quit" ends.`

// A stepDialogue is "step" on a terminal.
type stepDialogue struct {
	console *console.Console
	stepper *engine.Stepper
	place   *engine.Place
}

// run asks until the user ends it. The report has the command that leads to the last place.
func (d *stepDialogue) run(ctx context.Context) (report.Report, error) {
	dialogue := d.console.NewDialogue()
	d.say(stepHelp)
	d.console.Printer().PrintChoices(d.place)
	for {
		line, isAnswered := dialogue.Ask(ctx, "\nstep> ")
		if line = strings.TrimSpace(line); !isAnswered || line == "quit" {
			return d.end(), limitOtherThanInterrupt(ctx)
		}
		err := d.obey(ctx, line)
		if console.IsLimit(err) {
			return d.end(), err
		}
		if err != nil {
			d.say(err.Error())
		}
	}
}

func (d *stepDialogue) say(text string) { fmt.Fprintln(d.console.Printer().Out, words.Printable(text)) }

func (d *stepDialogue) end() report.Report {
	if len(d.place.Trace) == 0 {
		return report.Stepped{}
	}
	return report.Stepped{Command: append(d.console.CommandLine(), d.place.Trace.String())}
}

// limitOtherThanInterrupt returns why the context has ended, if it has. At the prompt, Ctrl-C cuts no work short.
func limitOtherThanInterrupt(ctx context.Context) error {
	err := context.Cause(ctx)
	if reached, ok := errors.AsType[*limit.Reached](err); ok && reached.Kind == limit.Interrupt {
		return nil
	}
	return err
}

// obey does what a line says. After an error, such as a value out of range, the place is as it was.
func (d *stepDialogue) obey(ctx context.Context, line string) error {
	if line == "help" || line == "?" {
		d.say(stepHelp)
		return nil
	}
	trace, err := d.traceAfter(line)
	if err != nil {
		return err
	}
	place, err := d.stepper.After(ctx, trace)
	if err != nil {
		return err
	}
	if place.Stuck == nil || len(place.Trace) > len(d.place.Trace) {
		d.place = place
		d.console.Printer().PrintChoices(place)
	}
	if place.Stuck != nil {
		d.say(report.WhyStuck(place.Stuck, "here"))
	}
	return nil
}

// traceAfter returns the whole trace that a line asks for.
func (d *stepDialogue) traceAfter(line string) (models.Trace, error) {
	if first, rest, _ := strings.Cut(line, " "); first == "back" {
		return d.back(strings.TrimSpace(rest))
	}
	more, err := d.actions(line)
	return slices.Concat(d.place.Trace, more), err
}

func (d *stepDialogue) back(count string) (models.Trace, error) {
	trace := d.place.Trace
	n := 1
	if count != "" {
		n, _ = strconv.Atoi(count)
	}
	switch {
	case n < 1:
		return nil, errors.New(`expected "back", or "back" and a number of actions`)
	case len(trace) == 0:
		return nil, errors.New("there is nothing to take back")
	}
	return trace[:max(0, len(trace)-n)], nil
}

// actions reads a number from the list, a trace, or one action without its sign.
func (d *stepDialogue) actions(line string) (models.Trace, error) {
	next := d.place.Next
	if number, err := strconv.Atoi(line); err == nil {
		if number < 1 || number > len(next) {
			return nil, fmt.Errorf("the list has %s, and no number %d", words.Count(len(next), "action"), number)
		}
		return models.Trace{next[number-1].Action}, nil
	}
	trace, err := format.ParseTrace(line, "step")
	if err == nil {
		return trace, nil
	}
	if signed, signedErr := format.ParseTrace("?"+line, "step"); signedErr == nil && len(signed) == 1 {
		return d.withSign(signed[0].Name)
	}
	if mistake, ok := errors.AsType[*models.Error](err); ok {
		return nil, fmt.Errorf("column %d: %s", mistake.Position.Column, mistake.Message)
	}
	return nil, err
}

// withSign returns the one action with a name that can come next.
func (d *stepDialogue) withSign(name string) (models.Trace, error) {
	var named models.Trace
	var names []string
	for _, next := range d.place.Next {
		if next.Action.Name == name {
			named = append(named, next.Action)
		}
		names = append(names, cmp.Or(next.Action.Name, next.Action.String()))
	}
	switch len(named) {
	case 1:
		return named, nil
	case 0:
		advice := `; "help" says what to type`
		nearest := suggest.Nearest(name, names)
		if i := slices.IndexFunc(names, func(other string) bool { return network.Stem(other) == name }); i >= 0 {
			nearest = names[i]
		}
		if nearest != "" {
			advice = "; did you mean " + d.place.Next[slices.Index(names, nearest)].Action.Typed() + "?"
		}
		return nil, fmt.Errorf("nothing called %s can come next%s", name, advice)
	}
	return nil, fmt.Errorf("that could be %s or %s", named[0].Typed(), named[1].Typed())
}
