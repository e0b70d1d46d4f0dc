package runner_test

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"
)

// The test binary is also each program under test. With the second flag and a port, it is a server.
const (
	programFlag = "-program"
	serveFlag   = "-serve"
)

func TestMain(m *testing.M) {
	if len(os.Args) < 2 || os.Args[1] != programFlag {
		os.Exit(m.Run())
	}
	script := os.Args[2:]
	if len(script) < 2 || script[0] != serveFlag {
		play(script, os.Stdin, os.Stdout)
		return
	}
	listener, err := net.Listen("tcp", "127.0.0.1:"+script[1])
	for err == nil {
		var conn net.Conn
		conn, err = listener.Accept()
		if err == nil {
			play(script[2:], conn, conn)
			conn.Close()
		}
	}
	os.Exit(1)
}

// play acts out a script whose lines are "TRIGGER: STEP, STEP". A trigger is "start", "end" or a line of
// input. A step prints itself, unless it is one of the verbs below. A trigger with several lines
// takes them in turn, and stays with the last.
func play(script []string, in io.Reader, out io.Writer) {
	reactions := map[string][]string{}
	for _, line := range script {
		trigger, steps, _ := strings.Cut(line, ": ")
		reactions[trigger] = append(reactions[trigger], steps)
	}
	react := func(trigger string) {
		all := reactions[trigger]
		if len(all) == 0 {
			return
		}
		if len(all) > 1 {
			reactions[trigger] = all[1:]
		}
		for step := range strings.SplitSeq(all[0], ", ") {
			perform(step, out)
		}
	}
	react("start")
	for lines := bufio.NewScanner(in); lines.Scan(); {
		react(lines.Text())
	}
	react("end")
}

func perform(step string, out io.Writer) {
	verb, rest, _ := strings.Cut(step, " ")
	switch verb {
	case "exit":
		status, _ := strconv.Atoi(rest) // 0 if there is none
		os.Exit(status)
	case "die":
		self, _ := os.FindProcess(os.Getpid()) // it is there
		_ = self.Kill()
		time.Sleep(time.Hour)
	case "hangup":
		out.(io.Closer).Close()
	case "once": // "once FILE STEP" takes the step unless the file exists, and makes the file
		file, step, _ := strings.Cut(rest, " ")
		if os.Mkdir(file, 0o777) == nil {
			perform(step, out)
		}
	case "after": // "after FILE STEP" takes the step if the file exists, and removes the file
		file, step, _ := strings.Cut(rest, " ")
		if os.Remove(file) == nil {
			perform(step, out)
		}
	case "log": // "log FILE TEXT" adds a line to the file
		name, text, _ := strings.Cut(rest, " ")
		file, _ := os.OpenFile(name, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666) // the test misses the line
		fmt.Fprintln(file, strings.ReplaceAll(text, "PID", strconv.Itoa(os.Getpid())))
		file.Close()
	case "await": // "await FILE" waits until the file exists
		for _, err := os.Stat(rest); err != nil; _, err = os.Stat(rest) {
			time.Sleep(time.Millisecond)
		}
	case "sleep":
		d, _ := time.ParseDuration(rest)
		time.Sleep(d)
	case "complain":
		fmt.Fprintln(os.Stderr, rest)
	case "raw":
		fmt.Fprint(out, rest)
	case "env":
		fmt.Fprintln(out, os.Getenv(rest))
	case "flood":
		for {
			fmt.Fprint(out, rest)
			fmt.Fprint(os.Stderr, rest)
		}
	case "spawn":
		child := exec.Command(os.Args[0], programFlag, "start: sleep 1h")
		if rest == "detached" {
			detach(child)
		}
		if child.Start() == nil {
			fmt.Fprintln(os.Stderr, child.Process.Pid)
		}
	default:
		fmt.Fprintln(out, step)
	}
}
