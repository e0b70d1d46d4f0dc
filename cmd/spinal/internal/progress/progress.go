// Package progress shows on a terminal what long work is doing.
package progress

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/rivo/uniseg"
	"github.com/schollz/progressbar/v3"
)

const (
	// delay keeps quick commands from flickering.
	delay = 400 * time.Millisecond
	// redraw is how often the line is drawn.
	redraw = 100 * time.Millisecond
)

// unknownLength asks the progress bar for a spinner.
const unknownLength = -1

// margin is how many columns the text leaves free: four for the spinner and its blanks, two for the ^C that a
// terminal echoes, and the last one, since some terminals wrap as soon as that is filled.
const margin = 7

// A Line is one line at the foot of a terminal. It never wraps, for only the last row could be cleared again.
type Line struct {
	mutex    sync.Mutex
	terminal io.Writer
	columns  func() int
	bar      *progressbar.ProgressBar
	// barColumns is how wide the terminal was when the bar was last drawn.
	barColumns int
	text       string
	started    time.Time
	shownAt    time.Time // it stays hidden until then
	stopped    bool
}

// Start returns a line that appears on the terminal after a moment. Columns says how wide that is now.
func Start(terminal io.Writer, columns func() int) *Line {
	now := time.Now()
	l := &Line{terminal: terminal, columns: columns, text: "working", started: now, shownAt: now.Add(delay)}
	go func() {
		for {
			stopped := l.draw()
			if stopped {
				return
			}
			time.Sleep(redraw)
		}
	}()
	return l
}

// draw shows the line unless it is hidden, and reports whether it has been stopped.
func (l *Line) draw() (stopped bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.stopped || time.Now().Before(l.shownAt) {
		return l.stopped
	}
	// A bar clears as many columns as it has ever filled, which may be too many for a window that has shrunk.
	columns := l.columns()
	if l.bar == nil || columns < l.barColumns {
		l.bar = progressbar.NewOptions(unknownLength,
			progressbar.OptionSetWriter(l.terminal),
			progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionSetPredictTime(false),
		)
	}
	l.barColumns = columns
	elapsed := fmt.Sprintf(" [%s]", time.Since(l.started).Truncate(time.Second))
	l.bar.Describe(fit(l.text, columns-margin-len(elapsed)) + elapsed)
	return false
}

// fit returns text that a terminal only shows, and shows in at most the given columns. A character can take two.
func fit(text string, columns int) string {
	const ellipsis = "..."
	text = strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return '?'
	}, text)
	if uniseg.StringWidth(text) <= columns {
		return text
	}
	room := columns - len(ellipsis)
	for characters := uniseg.NewGraphemes(text); room >= 0 && characters.Next(); {
		room -= characters.Width()
		if room < 0 {
			start, _ := characters.Positions()
			return text[:start] + ellipsis
		}
	}
	return ""
}

// Report sets what is being done, and what share of it is over, or 0 if that is not known.
func (l *Line) Report(stage string, done float64) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.text = stage
	if done > 0 {
		const maxPercent = 99 // work that is still going on is never rounded up to all
		l.text = fmt.Sprintf("%s, %.0f%% done", stage, min(100*done, maxPercent))
	}
}

// Stop clears the line for good.
func (l *Line) Stop() { l.hide(true) }

// hide clears the line, if not for good then for a moment, so that something else can be printed.
func (l *Line) hide(forGood bool) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.bar != nil && time.Now().After(l.shownAt) && !l.stopped {
		_ = l.bar.Clear() // a terminal that takes no output needs no clearing
	}
	l.shownAt = time.Now().Add(delay)
	l.stopped = l.stopped || forGood
}

// Around returns a writer that hides the line before it writes to w.
func (l *Line) Around(w io.Writer) io.Writer { return hiding{l, w} }

type hiding struct {
	line *Line
	io.Writer
}

func (h hiding) Write(b []byte) (int, error) {
	h.line.hide(false)
	return h.Writer.Write(b)
}
