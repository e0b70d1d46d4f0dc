package runner

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"spinal/models"
	"spinal/models/format"
)

// ReadRecord reads the record at a path. One that lacks its end, as after a crash, is [Record.Unfinished].
func ReadRecord(files *format.Reader, path string) (*Record, error) {
	text, err := files.Text(path)
	if err != nil {
		return nil, err
	}
	r := &recordReader{Record: &Record{File: files.Name(path), Unfinished: "its record breaks off"}}
	lines := strings.Split(strings.TrimRight(text, " \t\r\n"), "\n")
	if err := r.readHead(lines[0]); err != nil {
		return nil, models.Position{File: r.File, Line: 1}.Errorf("%v", err)
	}
	read := 1
	for ; read < len(lines) && isDueLine(lines[read]); read++ {
		if read < len(lines)-1 || json.Valid([]byte(lines[read])) { // a crash may have cut the last
			r.due = append(r.due, dueLine(lines[read]))
		}
	}
	body := decodeLines(lines[read:])
	for i, line := range body {
		_, isCut := errors.AsType[*json.SyntaxError](line.err)
		if isCut && i == len(body)-1 && !r.hasEnded {
			break // the crash came as it was written
		}
		if line.err == nil {
			line.err = r.add(line.bodyLine)
		}
		if line.err != nil {
			return nil, models.Position{File: r.File, Line: read + i + 1}.Errorf("the record is damaged: %v", line.err)
		}
	}
	return r.Record, nil
}

type decodedLine struct {
	bodyLine
	err error
}

// decodeLines decodes the two halves side by side, since that is most of the time for a large record.
func decodeLines(lines []string) []decodedLine {
	decoded := make([]decodedLine, len(lines))
	decode := func(from, to int) {
		for i := from; i < to; i++ {
			decoded[i].err = json.Unmarshal([]byte(lines[i]), &decoded[i].bodyLine)
		}
	}
	var firstHalf sync.WaitGroup
	firstHalf.Go(func() { decode(0, len(lines)/2) })
	decode(len(lines)/2, len(lines))
	firstHalf.Wait()
	return decoded
}

type recordReader struct {
	*Record
	products []models.Product
	hasEnded bool
}

func (r *recordReader) readHead(text string) error {
	var head headLine
	err := json.Unmarshal([]byte(text), &head)
	isOutside := func(number int) bool { return number < 1 || number > head.Shards.Of }
	numbers := slices.Compact(slices.Sorted(slices.Values(head.Shards.Numbers)))
	switch {
	case head.Version > recordVersion:
		return fmt.Errorf("the record has version %d, and this spinal reads only up to %d", head.Version, recordVersion)
	case head.Version < 1:
		return errors.New("expected a record, as spinal run --record writes")
	case err != nil:
		return fmt.Errorf("the record is damaged: %w", err)
	case slices.ContainsFunc(numbers, isOutside), len(numbers) == 0 && head.Shards.Of != 0:
		return errors.New("the record is damaged: it has no such shard")
	}
	r.Label = head.Label
	r.Model = head.Model
	r.Harness = head.Harness
	r.Plan = head.Plan
	r.IsSeries = head.Series
	r.Notes = head.Notes
	r.shards = shardSet{numbers, head.Shards.Of}
	r.isStale = head.Stale
	return nil
}

func (r *recordReader) add(line bodyLine) error {
	switch {
	case r.hasEnded:
		return errors.New("it goes on after its end; records are joined by spinal report --record")
	case line.Product != nil:
		r.products = append(r.products, *line.Product)
	case line.Step != nil:
		return r.addStep(line.Step)
	case line.End != nil:
		r.hasEnded = true
		r.Unfinished = line.End.Unfinished
	case line.Test == nil && line.Trouble == nil, len(r.steps) == 0:
		return errors.New("expected a product, a step, its test or trouble, or the end")
	case line.Trouble != nil:
		r.steps[len(r.steps)-1].stepTrouble = *line.Trouble
	default:
		return r.addTest(line.Test.test())
	}
	return nil
}

func (r *recordReader) addStep(line *stepLine) (err error) {
	product := func(number productNumber) models.Product {
		if number < 1 || int(number) > len(r.products) {
			err = fmt.Errorf("there is no product %d", number)
			return nil
		}
		return r.products[number-1]
	}
	step := &recordedStep{product: product(line.Product), stepSettings: line.stepSettings}
	if line.Whole != 0 {
		step.whole = product(line.Whole)
	}
	for _, number := range line.Tested {
		step.tested = append(step.tested, product(number))
	}
	r.steps = append(r.steps, step)
	return err
}

func (r *recordReader) addTest(t recordedTest) error {
	step := r.steps[len(r.steps)-1]
	switch {
	case t.ID == "" || t.Test == nil || step.whole == nil:
		return errors.New("the test lacks its id, its steps or its whole product")
	case t.Allowed != nil && (len(t.Trace) == 0 || len(t.Replay) == 0):
		return errors.New("the test lacks the trace that has failed")
	}
	step.tests = append(step.tests, t)
	return nil
}
