package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// openTerminal returns the two ends of a new pseudo-terminal: what is written to the device is read from the screen.
func openTerminal(t *testing.T, columns uint16) (screen, device *os.File) {
	screen, err := os.OpenFile("/dev/ptmx", os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	t.Cleanup(func() { screen.Close() })
	fd := int(screen.Fd())
	require.NoError(t, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	require.NoError(t, unix.IoctlSetWinsize(fd, unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: columns}))
	number, err := unix.IoctlGetUint32(fd, unix.TIOCGPTN)
	require.NoError(t, err)
	device, err = os.OpenFile(fmt.Sprintf("/dev/pts/%d", number), os.O_RDWR|unix.O_NOCTTY, 0)
	require.NoError(t, err)
	return screen, device
}

// endlessCheck returns a command that finds a failure at once, and never all the products that have one.
func endlessCheck(t *testing.T) *exec.Cmd {
	dir := t.TempDir()
	const loud = "initial s\ns -> s : ?go\ns -> s : !boom [f1]"
	require.NoError(t, os.WriteFile(filepath.Join(dir, "hard.iofts"), hardBehaviour("initial s"), 0o666))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "loud.iofts"), []byte(loud), 0o666))
	spinal := exec.CommandContext(t.Context(), "spinal", "conform", "hard.iofts", "loud.iofts", "--timeout", "1m")
	spinal.Dir = dir
	return spinal
}

func TestALongCheckShowsItsProgressOnATerminal(t *testing.T) {
	const columns = 60
	progress := regexp.MustCompile(`checking: [\d,]+ states?; open: \S`)
	screen, device := openTerminal(t, columns)
	spinal := endlessCheck(t)
	spinal.Stderr = device
	require.NoError(t, spinal.Start())
	require.NoError(t, device.Close())

	lines := bufio.NewReader(screen)
	for line := ""; !progress.MatchString(line); {
		var err error
		line, err = lines.ReadString('\r')
		require.NoError(t, err, "the check has ended without showing its progress")
		require.Less(t, len(line), columns, line)
	}
	require.NoError(t, spinal.Process.Signal(os.Interrupt))
	require.EqualError(t, spinal.Wait(), "exit status 1")
}

func TestCtrlCAfterTheVerdictKeepsIt(t *testing.T) {
	spinal := endlessCheck(t)
	var stderr, rest bytes.Buffer
	spinal.Stderr = &stderr
	pipe, err := spinal.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, spinal.Start())

	stdout := bufio.NewReader(pipe)
	first := ""
	for !strings.Contains(first, "The verdicts are final") {
		line, err := stdout.ReadString('\n')
		require.NoError(t, err, first)
		first += line
	}
	require.Contains(t, first, "full  FAILS\n")
	require.NoError(t, spinal.Process.Signal(os.Interrupt))
	_, err = rest.ReadFrom(stdout)
	require.NoError(t, err)

	require.EqualError(t, spinal.Wait(), "exit status 1")
	require.Contains(t, rest.String(), "Failing products")
	require.NotContains(t, rest.String(), "FAILS")
	// Standard error is no terminal here, so it has no progress.
	const why = "spinal: the verdicts stand, but the rest was cut short: the work was interrupted\n"
	require.Equal(t, why, stderr.String())
}
