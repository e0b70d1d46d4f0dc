package runner_test

import (
	"bufio"
	"io"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/programs/harness"
	"spinal/engine/runner"
	"spinal/models"
	"spinal/models/format"
)

// BenchmarkRealPrograms times planning and running an example against a bare driver, which starts the same
// programs and exchanges the same lines. The two take turns, so that a change in the load hits both.
func BenchmarkRealPrograms(b *testing.B) {
	for _, name := range []string{"redis", "sqlite3"} {
		b.Run(name, func(b *testing.B) {
			e := loadExample(b, name)
			file, err := harness.Read(new(format.Reader), e.path, e.model)
			require.NoError(b, err)
			var run, bare time.Duration
			for b.Loop() {
				start := time.Now()
				series := e.run(b)
				run += time.Since(start)
				require.Equal(b, engine.Holds, series.Outcome())

				start = time.Now()
				bareDriver{b, file}.repeat(series)
				bare += time.Since(start)
			}
			reportRatio(b, run, bare)
		})
	}
}

func reportRatio(b *testing.B, run, bare time.Duration) {
	b.ReportMetric(0, "ns/op") // which hides the sum of the two
	b.ReportMetric(run.Seconds()/float64(b.N), "run-s")
	b.ReportMetric(bare.Seconds()/float64(b.N), "bare-s")
	b.ReportMetric(run.Seconds()/bare.Seconds(), "run/bare")
}

// A bareDriver repeats traces. It judges nothing, and never waits for silence.
type bareDriver struct {
	*testing.B
	file *harness.File
}

func (d bareDriver) repeat(series *runner.Series) {
	for _, r := range series.Runs {
		arguments := d.file.ArgumentsFor(func(name models.FeatureName) bool { return slices.Contains(r.Product, name) })
		command := slices.Concat(d.file.Command, arguments)
		if slices.Contains(d.file.Command, string(harness.ArgumentList)) {
			command = harness.Splice(d.file.Command, arguments)
		}
		for _, result := range r.Report.Results {
			if d.file.Connect == "" {
				d.overPipes(command, result.Trace)
			} else {
				d.overTCP(command, result.Trace)
			}
		}
	}
}

func (d bareDriver) overPipes(command []string, trace models.Trace) {
	cmd := exec.Command(command[0], command[1:]...)
	in, err := cmd.StdinPipe()
	require.NoError(d, err)
	out, err := cmd.StdoutPipe()
	require.NoError(d, err)
	cmd.Stderr = cmd.Stdout
	require.NoError(d, cmd.Start())
	d.exchange(in, out, trace)
	in.Close()
	_ = cmd.Wait() // its status is not judged
}

func (d bareDriver) overTCP(command []string, trace models.Trace) {
	server := startBareServer(d.B, func(harness.Values) []string { return command })
	defer server.stop()
	conn := server.dial()
	defer conn.Close()
	d.exchange(conn, conn, trace)
}

// A bareServer has a port and a folder of its own.
type bareServer struct {
	*testing.B
	cmd          *exec.Cmd
	address, dir string
}

// startBareServer starts the command that prepare returns for the values of its placeholders.
func startBareServer(b *testing.B, prepare func(harness.Values) []string) bareServer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(b, err)
	s := bareServer{B: b, address: listener.Addr().String()}
	listener.Close()
	s.dir, err = os.MkdirTemp("", "bare-")
	require.NoError(b, err)

	_, port, _ := strings.Cut(s.address, ":")
	values := harness.Values{harness.Port: port, harness.Dir: s.dir}
	command := values.ExpandAll(prepare(values))
	s.cmd = exec.Command(command[0], command[1:]...)
	require.NoError(b, s.cmd.Start())
	return s
}

func (s bareServer) dial() net.Conn {
	const pollTime = 200 * time.Microsecond
	deadline := time.Now().Add(time.Minute)
	conn, err := net.Dial("tcp", s.address)
	for err != nil && time.Now().Before(deadline) {
		time.Sleep(pollTime)
		conn, err = net.Dial("tcp", s.address)
	}
	require.NoError(s, err)
	return conn
}

func (s bareServer) stop() {
	_ = s.cmd.Process.Kill() // it may have gone already
	_ = s.cmd.Wait()
	os.RemoveAll(s.dir)
}

// exchange writes a line for each input, and reads one for each output.
func (d bareDriver) exchange(in io.Writer, out io.Reader, trace models.Trace) {
	lines := bufio.NewScanner(out)
	dialogue := d.file.NewDialogue(harness.Site{}, nil)
	for _, action := range trace {
		switch action.Kind {
		case models.Input:
			sent, _, err := dialogue.Input(action)
			require.NoError(d, err)
			_, err = io.WriteString(in, sent.Text+d.file.LineEnd())
			require.NoError(d, err)
		case models.Output:
			for lines.Scan() {
				if !d.file.Ignores(lines.Text()) {
					break
				}
			}
		default: // silence is not waited for
		}
	}
}
