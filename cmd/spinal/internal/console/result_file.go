package console

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"spinal/cmd/spinal/internal/junit"
	"spinal/cmd/spinal/internal/save"
	"spinal/cmd/spinal/internal/webpage"
	"spinal/engine/runner"
)

// A resultFile tells how a command has ended: its page, its JUnit report, or the record of its tests.
// Whoever looks at it later takes it for the result of the latest command. So that of an earlier one is withdrawn as
// soon as the work starts, and also if the command line is too wrong for any work.
type resultFile struct {
	*resultKind
	path string
	// before is the file as the job found it, or nil if there was none.
	before fs.FileInfo
}

func newResultFile(kind *resultKind, path string) resultFile {
	before, _ := os.Stat(path)
	return resultFile{kind, path, before}
}

// isSaved reports whether the job has written the file.
func (r resultFile) isSaved() bool {
	now, err := os.Stat(r.path)
	if err != nil || r.before == nil {
		return err == nil
	}
	return !os.SameFile(now, r.before) || !now.ModTime().Equal(r.before.ModTime())
}

// A resultKind is a format of result files.
type resultKind struct {
	flag, noun string
	// start is how each file of the format starts, and signature is near the start of those that spinal writes.
	start, signature string
	render           func(*Console, noAnswer) ([]byte, error)
}

var resultKinds = []*resultKind{
	{"html", "a page", webpage.Doctype, `content="default-src 'none'; style-src`, (*Console).pageWithout},
	{"junit", "a JUnit report", "<?xml", xml.Header + "<testsuites", (*Console).junitWithout},
	{"record", "a record", `{"spinal_record"`, "", (*Console).recordWithout},
}

// A noAnswer says why a command has no result.
type noAnswer struct {
	command string
	mark    webpage.Mark
	why     string
}

// The marks of a noAnswer.
var (
	undecided = webpage.Mark{Tone: webpage.Unsure, Word: "undecided"}
	mistaken  = webpage.Mark{Tone: webpage.Bad, Word: "error"}
)

func (c *Console) pageWithout(n noAnswer) ([]byte, error) {
	return c.render(webpage.Page{
		Title:   n.command,
		Verdict: "There is no answer.",
		Mark:    n.mark,
		Notes:   []webpage.Paragraph{{Lines: n.why}},
		Body:    webpage.Unanswered{},
	})
}

func (*Console) junitWithout(n noAnswer) ([]byte, error) {
	return junit.Marshal(junit.Suite{Name: n.command, Report: &runner.Report{}, Undecided: n.why})
}

func (*Console) recordWithout(n noAnswer) ([]byte, error) {
	var data bytes.Buffer
	err := (&runner.Record{Unfinished: n.why}).Write(&data)
	return data.Bytes(), err
}

// resultFilesOfCommand returns those that the flags of the running command ask for, other than one that it reads.
func (c *Console) resultFilesOfCommand() (files []resultFile) {
	for _, kind := range resultKinds {
		for _, path := range c.withoutValuesOf(recordSucceeds, valuesOf(c.command.Flags(), kind.flag)) {
			files = append(files, newResultFile(kind, path))
		}
	}
	return slices.DeleteFunc(files, func(r resultFile) bool { return r.path == "" })
}

// resultFilesIn returns those that a wrong command line seems to ask for. The parser stops at the first mistake,
// and in "--product --html page.html" takes --html for a product, so this goes by the words alone.
// It leaves out a file that the line also names otherwise, and finds none in a request for help.
func resultFilesIn(args []string) (files []resultFile) {
	own := args
	if dash := slices.Index(args, "--"); dash >= 0 {
		own = args[:dash]
	}
	if slices.Contains(own, "--help") || slices.Contains(own, "-h") || slices.Index(own, "help") == 0 {
		return nil
	}
	paths := map[*resultKind]string{}
	others := slices.Clone(args[len(own):])
	for i, word := range own {
		flag, value, isJoined := strings.Cut(word, "=")
		if !isJoined || !strings.HasPrefix(flag, "--") {
			flag = own[max(i-1, 0)]
			value = word
		}
		if k := slices.IndexFunc(resultKinds, func(k *resultKind) bool { return flag == "--"+k.flag }); k >= 0 {
			paths[resultKinds[k]] = value
		} else {
			others = append(others, strings.TrimPrefix(value, "@"))
		}
	}
	for kind, path := range paths {
		if !save.IsAmong(path, others) {
			files = append(files, newResultFile(kind, path))
		}
	}
	return files
}

// withdraw replaces those result files that spinal has written before. It makes no new file, and touches no other.
func (c *Console) withdraw(n noAnswer) error {
	var errs []error
	for _, r := range c.resultFiles {
		head := headOf(r.path)
		isOurs := r.isFormatOf(head) && bytes.Contains(head, []byte(r.signature))
		if !r.isSaved() && isOurs && save.Check(r.path, c.inputs) == nil {
			errs = append(errs, c.saveWithout(r, n))
		}
	}
	return errors.Join(errs...)
}

// saveUnanswered writes the result files that the job has not. It may have stopped before it had read all its inputs,
// so nothing but a file of the right format is replaced.
func (c *Console) saveUnanswered(n noAnswer) error {
	var errs []error
	for _, r := range c.resultFiles {
		switch {
		case r.isSaved():
		case r.before != nil && r.before.Size() > 0 && !r.isFormatOf(headOf(r.path)):
			const message = "will not write %s: it is not %s, and may be an input of this command"
			errs = append(errs, fmt.Errorf(message, r.path, r.noun))
		default:
			errs = append(errs, c.saveWithout(r, n))
		}
	}
	return errors.Join(errs...)
}

func (c *Console) saveWithout(r resultFile, n noAnswer) error {
	data, err := r.render(c, n)
	if err != nil {
		return err
	}
	return saveUnlessSpecial(r.path, data, c.inputs)
}

func (k *resultKind) isFormatOf(head []byte) bool {
	return bytes.HasPrefix(bytes.ToLower(head), []byte(strings.ToLower(k.start)))
}

// isSpecial reports whether path is a pipe or a device.
func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// headOf returns the start of a regular file, or nothing if there is none to read.
func headOf(path string) []byte {
	const size = 1024
	if isSpecial(path) {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, size)) // what has been read will do
	return head
}
