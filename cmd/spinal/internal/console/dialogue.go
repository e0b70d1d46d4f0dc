package console

import (
	"bufio"
	"context"
	"fmt"
	"os"

	"golang.org/x/term"
)

// CanAsk reports whether there is a person to ask: the standard input and output are terminals, and text is wanted.
func (c *Console) CanAsk() bool {
	return !c.Options.JSON && isTerminal(c.stdout.to) && term.IsTerminal(int(os.Stdin.Fd()))
}

// A Dialogue asks questions on the terminal, which it leaves in the mode that it is in.
type Dialogue struct {
	console *Console
	// lines is closed at the end of the input.
	lines chan string
}

// NewDialogue is for a job that [Console.CanAsk]. It ends the progress line, which would overwrite a question.
func (c *Console) NewDialogue() *Dialogue {
	if c.progress != nil {
		c.progress.Stop()
	}
	d := &Dialogue{console: c, lines: make(chan string)}
	// A read cannot be interrupted, so it gets a goroutine, which ends with the program.
	go func() {
		defer close(d.lines)
		for typed := bufio.NewScanner(os.Stdin); typed.Scan(); {
			d.lines <- typed.Text()
		}
	}()
	return d
}

// Ask shows a prompt, and returns the line that is typed. It reports false at the end of the input or of the context.
func (d *Dialogue) Ask(ctx context.Context, prompt string) (line string, isAnswered bool) {
	out := &d.console.answer
	fmt.Fprint(out, prompt)
	_ = out.Flush() // the output keeps the error
	select {
	case line, isAnswered = <-d.lines:
	case <-ctx.Done():
	}
	if isAnswered {
		out.endLine()
	} else {
		fmt.Fprintln(out)
	}
	return line, isAnswered
}

// endLine notes that the terminal has ended the line, by showing what was typed.
func (a *answer) endLine() {
	a.enter()
	defer a.lock.Unlock()
	a.midLine = false
}
