package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/launch"
	"spinal/internal/lazy"
	"spinal/internal/suggest"
	"spinal/models"
	"spinal/models/format"
)

// A Command builds or tests the products of a feature model, and says by its exit status how that went: 0 is a pass,
// 125 "cannot tell", and anything else a failure. [Command.Try] is for [engine.BlameOptions].
type Command struct {
	Model *models.FeatureModel
	// Arguments are run as they are, through no shell. In them, {config} is a file that holds the product: a .config
	// for a Kconfig tree, or else one name to a line. {dir} is a new, empty folder. {product} and the variable
	// SPINAL_PRODUCT are the names with commas between them.
	Arguments []string
	// On and Off, where {} stands for a name, are the arguments for a concrete feature that is on or off. Those take
	// the place of the element {arguments}, or else go at the end. If one is empty, such features have no argument.
	On, Off string
	// Timeout is how long a run may take before it counts as failed. Zero means for ever.
	Timeout time.Duration
	// Logs is a folder, made if need be, that gets a new file run-N.log for each run. If it is empty, none are kept.
	Logs string
}

// namePlaceholder stands for a feature in [Command.On] and [Command.Off].
const namePlaceholder = "{}"

// Check returns the mistakes that need no run to be seen.
func (c Command) Check() error {
	hasOptions := c.On != "" || c.Off != ""
	isEmbedded := func(element string) bool {
		return element != string(harness.ArgumentList) && harness.Mentions(harness.ArgumentList, element)
	}
	switch {
	case len(c.Arguments) == 0:
		return errors.New("the command is empty")
	case c.Timeout < 0:
		return errors.New("a time limit cannot be negative")
	case slices.ContainsFunc(c.Arguments, isEmbedded):
		return errors.New(`{arguments} must be a whole argument; give a script "$@" with: sh -c SCRIPT sh {arguments}`)
	case !hasOptions && harness.Mentions(harness.ArgumentList, c.Arguments...):
		return errors.New("{arguments} needs a pattern for the features that are on or off, as in --on '-D{}=ON'")
	}
	for _, pattern := range []string{c.On, c.Off} {
		if pattern != "" && !strings.Contains(pattern, namePlaceholder) {
			return fmt.Errorf("expected {} for the name of the feature in %q", pattern)
		}
	}
	return nil
}

// bracedWord matches what could be meant as a placeholder.
var bracedWord = lazy.Regexp(`\{\w+\}`)

// Doubts returns a message for each word in braces that is nearly a placeholder. It is passed on as it is, since
// scripts have braces of their own.
func (c Command) Doubts() (messages []string) {
	known := []harness.Placeholder{harness.Config, harness.Dir, harness.Product, harness.ArgumentList}
	words := bracedWord().FindAllString(strings.Join(c.Arguments, " "), -1)
	for _, word := range slices.Compact(slices.Sorted(slices.Values(words))) {
		written := harness.Placeholder(word)
		meant := slices.IndexFunc(known, func(p harness.Placeholder) bool { return resembles(written, p) })
		if meant >= 0 && !slices.Contains(known, written) && harness.Mentions(written, c.Arguments...) {
			messages = append(messages,
				fmt.Sprintf("%s is no placeholder, and stays as it is; did you mean %s?", written, known[meant]))
		}
	}
	return messages
}

// resembles reports whether a word is a placeholder but for a typo, or starts like it, as {args} and {directory} do.
func resembles(word, p harness.Placeholder) bool {
	const start = len("{dir")
	typed := strings.ToLower(string(word))
	return strings.HasPrefix(typed, string(p[:start])) ||
		suggest.IsTypo(strings.Trim(typed, "{}"), strings.Trim(string(p), "{}"))
}

// Try runs the command for a whole product. It leaves no process behind, and no file but the log. It may be called on
// several goroutines at once. If ctx ends first, or the command cannot be started, there is an error and no log.
func (c Command) Try(ctx context.Context, product models.Configuration) (models.Result, error) {
	command, err := c.forProduct(product)
	if err != nil {
		return models.Result{}, err
	}
	result := models.Result{Product: product}
	if c.Logs == "" {
		result.Outcome, err = command.Run(ctx)
		return result, err
	}
	log, err := newLog(c.Logs)
	if err != nil {
		return models.Result{}, fmt.Errorf("cannot write a log: %w", err)
	}
	command.Log = log
	result.Log = log.Name()
	result.Outcome, err = command.Run(ctx)
	log.Close() // an outcome is worth keeping even with part of its log
	if err != nil {
		os.Remove(log.Name())
		return models.Result{}, err
	}
	return result, nil
}

func (c Command) forProduct(product models.Configuration) (command launch.Command, err error) {
	if err := c.Check(); err != nil {
		return command, err
	}
	command = launch.Command{Arguments: c.Arguments, Product: product.Selected, Timeout: c.Timeout, Log: io.Discard}
	if !slices.Contains(c.Arguments, string(harness.ArgumentList)) {
		command.Arguments = append(slices.Clip(c.Arguments), string(harness.ArgumentList))
	}
	command.Options, err = c.options(product)
	if err == nil && harness.Mentions(harness.Config, c.Arguments...) {
		command.ConfigName, command.Config, err = c.config(product)
	}
	return command, err
}

// options returns the arguments for the concrete features, in the order of the model.
func (c Command) options(product models.Configuration) (options []string, err error) {
	patterns := slices.Repeat([]string{c.Off}, len(c.Model.Features))
	for _, name := range product.Selected {
		id, err := c.Model.Resolve(name, product.Position)
		if err != nil {
			return nil, err
		}
		patterns[id] = c.On
	}
	for id, f := range c.Model.Features {
		if !f.Abstract && patterns[id] != "" {
			options = append(options, strings.ReplaceAll(patterns[id], namePlaceholder, string(f.Name)))
		}
	}
	return options, nil
}

// config returns the file {config}.
func (c Command) config(product models.Configuration) (name string, content []byte, err error) {
	name = "product.txt"
	if c.Model.Kconfig != nil {
		name = ".config"
	}
	content, err = format.Writer{}.ConfigurationFile(name, c.Model, product)
	return name, content, err
}

// newLog makes the first file run-N.log that a folder lacks.
func newLog(folder string) (*os.File, error) {
	const anyoneMayAll, anyoneMayWrite = 0o777, 0o666 // the umask narrows them
	if err := os.MkdirAll(folder, anyoneMayAll); err != nil {
		return nil, err
	}
	for n := 1; ; n++ {
		path := filepath.Join(folder, fmt.Sprintf("run-%d.log", n))
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, anyoneMayWrite)
		if !errors.Is(err, fs.ErrExist) {
			return file, err
		}
	}
}
