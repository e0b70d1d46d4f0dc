package learn

import (
	"slices"
	"sync"

	"spinal/models"
)

// An Input is the number of an input in a [Vocabulary].
type Input int32

// A Word is a sequence of inputs.
type Word = []Input

// An Answer is the number of a row of outputs in a [Vocabulary].
type Answer int32

const (
	// absent stands where an input is not offered, or its answer is not known.
	absent Answer = iota
	// refused says that the program did not take the input.
	refused
	// silence is the empty row.
	silence
)

// maxOutputs is the length at which an answer is taken to have no end. Each line of an HTTP body is an output.
const maxOutputs = 100_000

// A row is a shorter row and one more output.
type row struct {
	before Answer
	last   string
}

// A Vocabulary numbers the inputs and answers of machines that are to be compared. It is safe for
// concurrent use.
type Vocabulary struct {
	mutex       sync.Mutex
	inputs      []models.Action
	inputNumber map[models.Action]Input
	rows        []row // by answer
	rowNumber   map[row]Answer
}

// NewVocabulary returns a vocabulary that grows as inputs and answers are met.
func NewVocabulary() *Vocabulary {
	return &Vocabulary{
		inputNumber: map[models.Action]Input{},
		rows:        make([]row, silence+1),
		rowNumber:   map[row]Answer{},
	}
}

func (v *Vocabulary) input(action models.Action) Input {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	number, known := v.inputNumber[action]
	if !known {
		number = Input(len(v.inputs))
		v.inputNumber[action] = number
		v.inputs = append(v.inputs, action)
	}
	return number
}

// word returns the inputs of a trace.
func (v *Vocabulary) word(trace models.Trace) (word Word) {
	for _, action := range trace {
		if action.Kind == models.Input {
			word = append(word, v.input(action))
		}
	}
	return word
}

func (v *Vocabulary) action(input Input) models.Action {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	return v.inputs[input]
}

// extended returns the answer that has one more output.
func (v *Vocabulary) extended(before Answer, output models.Action) Answer {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	r := row{before, output.Name}
	number, known := v.rowNumber[r]
	if !known {
		number = Answer(len(v.rows))
		v.rowNumber[r] = number
		v.rows = append(v.rows, r)
	}
	return number
}

// outputs spells out an answer.
func (v *Vocabulary) outputs(answer Answer) models.Trace {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	var outputs models.Trace
	for ; answer > silence; answer = v.rows[answer].before {
		outputs = append(outputs, models.Action{Kind: models.Output, Name: v.rows[answer].last})
	}
	slices.Reverse(outputs)
	return outputs
}
