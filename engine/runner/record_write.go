package runner

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"io"

	"spinal/models"
)

// Write writes the record, as [ReadRecord] reads it.
func (r *Record) Write(to io.Writer) error {
	buffered := bufio.NewWriter(to)
	w := newRecordWriter(buffered, r)
	for _, step := range r.steps {
		w.step(step)
		for _, t := range step.tests {
			w.test(t)
		}
		w.trouble(step.stepTrouble)
	}
	return cmp.Or(w.end(r.Unfinished), buffered.Flush())
}

// A recordWriter writes each line at once. After an error it writes no more, so that the record stays unfinished.
type recordWriter struct {
	encoder *json.Encoder
	numbers map[string]productNumber
	err     error
}

// newRecordWriter writes the head of a record and the tests that are due, all at once.
func newRecordWriter(to io.Writer, r *Record) *recordWriter {
	var start bytes.Buffer
	w := &recordWriter{encoder: encoderTo(to), numbers: map[string]productNumber{}}
	w.err = encoderTo(&start).Encode(headLine{
		Version: recordVersion,
		Label:   r.Label,
		Model:   r.Model,
		Harness: r.Harness,
		Plan:    r.Plan,
		Shards:  r.shards,
		Series:  r.IsSeries,
		Stale:   r.isStale,
		Notes:   r.Notes,
	})
	for _, line := range r.due {
		start.WriteString(string(line) + "\n")
	}
	if w.err == nil {
		_, w.err = to.Write(start.Bytes())
	}
	return w
}

func encoderTo(to io.Writer) *json.Encoder {
	encoder := json.NewEncoder(to)
	encoder.SetEscapeHTML(false)
	return encoder
}

func (w *recordWriter) write(line bodyLine) {
	if w.err == nil {
		w.err = w.encoder.Encode(line)
	}
}

// number returns that of a product, which gets a line if it is new.
func (w *recordWriter) number(product models.Product) productNumber {
	text := product.String()
	if w.numbers[text] == 0 {
		w.numbers[text] = productNumber(len(w.numbers) + 1)
		w.write(bodyLine{Product: new(append(models.Product{}, product...))})
	}
	return w.numbers[text]
}

func (w *recordWriter) step(step *recordedStep) {
	line := stepLine{Product: w.number(step.product), stepSettings: step.stepSettings}
	if step.whole != nil {
		line.Whole = w.number(step.whole)
	}
	for _, product := range step.tested {
		line.Tested = append(line.Tested, w.number(product))
	}
	w.write(bodyLine{Step: &line})
}

func (w *recordWriter) test(t recordedTest) { w.write(bodyLine{Test: testLineOf(t)}) }

func (w *recordWriter) trouble(trouble stepTrouble) {
	if trouble != (stepTrouble{}) {
		w.write(bodyLine{Trouble: &trouble})
	}
}

// end writes the last line, and returns the first error.
func (w *recordWriter) end(unfinished string) error {
	w.write(bodyLine{End: &endLine{unfinished}})
	return w.err
}
