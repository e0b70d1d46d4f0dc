package launch

import (
	"cmp"
	"context"
	"sync"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/protocol"
	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A job is the [session.Session] with a real program.
type job struct {
	*program
	// conversation is nil between a Stop and a Reset.
	conversation protocol.Conversation
	// site is nil then too, unless its server is kept.
	site *site
	// transcript is that of the latest conversation, or nil.
	transcript *session.Transcript
	// began is when that was asked for, and isFirstRun says that it is the product's first.
	began      time.Time
	isFirstRun bool
	// spare ends once the servers in the background are all that is waited for. It is nil until one is watched.
	spare    context.Context
	endSpare context.CancelFunc

	// leaving has an entry for each server that is being ended in the background, and endings waits for those.
	leaving chan struct{}
	endings sync.WaitGroup
	// unheard has the remains of runs that were ended by a Reset.
	unheard []<-chan session.Remains
	// crashLog is the standard error that goes with a fault of Reset, until the next Stop.
	crashLog string
}

func newJob(p *program) *job { return &job{program: p, leaving: make(chan struct{}, maxLeaving)} }

func (j *job) Reset(start session.Start) error { return j.hideIn(j.begin(start)) }

func (j *job) begin(start session.Start) error {
	if err := j.endUnheard(); err != nil {
		return err
	}
	began := time.Now()
	j.began = began
	stream, err := j.open()
	if err != nil {
		j.endServer(watch{})
		return cmp.Or(context.Cause(j.ctx), err)
	}
	if j.startsServer() || len(j.reset) > 0 {
		began = time.Now()
	}
	known := harness.Site{
		Values:    j.site.values,
		Arguments: j.site.values.ExpandAll(j.arguments),
		DirPaths:  j.site.dirPaths(),
	}
	dialogue := j.file.NewDialogue(known, j.secrets)
	j.transcript = j.newTranscript(dialogue)
	j.isFirstRun = !j.started.Swap(true)
	endpoint := protocol.Endpoint{
		Dialogue:    dialogue,
		Transcript:  j.transcript,
		Start:       j.site.startInput,
		NewInstance: j.newInstance,
		Stream:      stream,
		Process:     j.site.process,
		Address:     j.site.address(),
		Ready:       began.Add(j.target.Startup),
		First:       j.isFirstRun,
	}
	j.conversation = j.protocol.Open(j.ctx, endpoint, start)
	return j.conversation.Begin(start.MayGreet)
}

func (j *job) Send(input models.Action) (models.Action, error) {
	happened, err := j.conversation.Send(input)
	return happened, j.hideIn(err)
}

func (j *job) Observe(expected session.Expectation) (models.Action, error) {
	seen, err := j.conversation.Observe(expected)
	return seen, j.hideIn(err)
}

func (j *job) Leave(judge func(models.Action) error) error {
	return j.hideIn(j.conversation.Leave(judge))
}

func (j *job) Transcript() *session.Transcript { return j.transcript }
