package runner

import (
	"context"
	"io"

	"spinal/engine/internal/programs/harness"
	"spinal/models"
)

// A Source makes the products of a program in the memory of this process. With several jobs, several goroutines use it.
type Source interface {
	// Start returns a fresh instance of a whole valid product, for one test. If it fails, the product is broken.
	Start(ctx context.Context, product models.Product) (Session, error)
}

// A Session is one instance of a product. An error or a panic of either method is a crash, which fails the test.
// Nothing can interrupt them, so one that may block should watch the context of Start. They must not call t.Fatal.
type Session interface {
	// Step applies an input and returns all its outputs, which silence follows. Both are the names of actions without
	// ? and !, such as "put(a,1)", unless the target has a harness that makes them text.
	Step(input string) (outputs []string, err error)
	// Close is called once the test is over, also after a crash.
	Close() error
}

// Func returns the target whose instances start makes, and to which step applies an input, as [Session.Step] does.
// An instance that is an [io.Closer] is closed after its test.
func Func[Instance any](
	start func(product models.Product) Instance, step func(instance Instance, input string) (outputs []string),
) Target {
	return Target{Source: funcSource[Instance]{start, step}}
}

type funcSource[Instance any] struct {
	start func(models.Product) Instance
	step  func(Instance, string) []string
}

func (s funcSource[Instance]) Start(_ context.Context, product models.Product) (Session, error) {
	return &funcSession[Instance]{s.start(product), s.step}, nil
}

type funcSession[Instance any] struct {
	instance Instance
	step     func(Instance, string) []string
}

func (s *funcSession[Instance]) Step(input string) ([]string, error) {
	return s.step(s.instance, input), nil
}

func (s *funcSession[Instance]) Close() error {
	if closer, isCloser := any(s.instance).(io.Closer); isCloser {
		return closer.Close()
	}
	return nil
}

// SplitAction returns the name of an action without its arguments, and those: "put(a,1)" is "put" with "a" and "1".
func SplitAction(action string) (name string, arguments []string) { return harness.SplitName(action) }
