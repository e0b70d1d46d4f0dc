package launch

import (
	"context"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"time"

	"spinal/engine/internal/programs/harness"
	"spinal/engine/internal/programs/process"
	"spinal/engine/internal/programs/session"
)

// A site is a port and a folder for some commands of a program, with the processes that use them.
type site struct {
	*program
	values harness.Values
	// removeDir is nil unless the site has a folder.
	removeDir func()
	// process is the program itself, or nil.
	process *process.Process
	// helper is the latest build or reset, or nil. What that leaves running may be needed, so it stays
	// until the next one.
	helper *process.Process
}

// needs say which of a port and a folder a site must have.
type needs struct{ port, dir bool }

// needsOf returns what the placeholders of some commands ask for, and the files and variables that all of them get.
func (p *program) needsOf(commands ...[]string) needs {
	texts := slices.Concat(slices.Concat(commands...), harness.Texts(p.file.Files), harness.Texts(p.file.Environment))
	if harness.Mentions(harness.ArgumentList, texts...) {
		texts = append(texts, p.arguments...)
	}
	return needs{
		port: harness.Mentions(harness.Port, texts...),
		dir:  harness.Mentions(harness.Dir, texts...) || len(p.file.Files) > 0,
	}
}

// newSite returns a site with what is needed. An address with a port of its own settles that.
func (p *program) newSite(needed needs) (*site, error) {
	s := &site{program: p, values: harness.Values{harness.Product: harness.ProductValue(p.product)}}
	if p.target.Harness == nil {
		return s, nil
	}
	s.values[harness.Folder] = p.file.Folder
	if p.hasFixedAddress() {
		_, s.values[harness.Port], _ = net.SplitHostPort(p.target.Address) // connecting reports a bad address
	} else if needed.port {
		port, err := takePort()
		if err != nil {
			return nil, err
		}
		s.values[harness.Port] = port
	}
	if needed.dir {
		if err := s.makeDir(); err != nil {
			s.close()
			return nil, err
		}
	}
	return s, nil
}

// makeDir gives the site its folder, with what the build has left and the files of the harness.
func (s *site) makeDir() error {
	dir, remove, err := newFolder()
	if err != nil {
		return err
	}
	s.values[harness.Dir] = dir
	s.removeDir = remove
	if err := s.copyBuilt(dir); err != nil {
		return fmt.Errorf("cannot copy what the build has left in {dir}: %w", err)
	}
	return s.writeFiles(dir)
}

// copyBuilt fills a new folder with what the build has left in its own, if it had one.
func (p *program) copyBuilt(dir string) error {
	if p.built == nil || p.built.values[harness.Dir] == "" {
		return nil
	}
	starting.Lock()
	defer starting.Unlock()
	return copyFolder(p.ctx, p.built.values[harness.Dir], dir)
}

// dirPaths returns the ways in which a program may print the folder. Only http and exec give it a name in outputs.
func (s *site) dirPaths() []string {
	dir := s.values[harness.Dir]
	if dir == "" || s.target.Protocol != harness.HTTP && !s.runsInputs() {
		return nil
	}
	paths := []string{dir}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil && resolved != dir {
		paths = append(paths, resolved)
	}
	slices.SortFunc(paths, func(a, b string) int { return len(b) - len(a) })
	return paths
}

func (s *site) address() string { return s.values.Expand(s.target.Address) }

// commandFor returns a command that runs in the background, in the folder of the harness.
func (s *site) commandFor(arguments []string) process.Command {
	if s.target.Harness != nil {
		arguments = s.values.ExpandAll(arguments)
	}
	return process.Command{
		Arguments:   arguments,
		Folder:      s.file.Folder,
		Environment: s.environment(),
		Background:  true,
		WholeLines:  s.file.HasSecrets(),
	}
}

// environment returns the variables that tell a process about the run, and those of the harness.
func (s *site) environment() []string {
	variables := append(productVariable(s.product), s.protocol.Environment()...)
	for _, v := range s.file.Environment {
		variables = append(variables, v.Name+"="+s.values.Expand(v.Text))
	}
	return variables
}

// start starts the program.
func (s *site) start() (err error) {
	command := s.commandFor(s.command)
	command.Folder = s.folder
	command.Background = s.startsServer() || s.runsInputs()
	command.JoinStderr = s.file.Stderr && !s.runsInputs()
	command.Terminal = s.file.Terminal && !s.runsInputs()
	s.process, err = startProcess(s.ctx, command)
	if err != nil {
		return fmt.Errorf("cannot reach the program: %w", err)
	}
	return nil
}

// startInput starts the command of an input, which has no placeholders left, in the site's folder. A program with a
// relative path is looked for there, and then in the folder of the harness.
func (s *site) startInput(arguments []string) (*process.Process, error) {
	if len(arguments) == 0 {
		return nil, fmt.Errorf("the command of an input is empty for the product %q", s.product)
	}
	dir := s.values[harness.Dir]
	if program := arguments[0]; filepath.Base(program) != program && !filepath.IsAbs(program) {
		if _, err := os.Stat(filepath.Join(dir, program)); err != nil {
			arguments = slices.Concat([]string{filepath.Join(s.file.Folder, program)}, arguments[1:])
		}
	}
	started, err := startProcess(s.ctx, process.Command{
		Arguments:   arguments,
		Folder:      dir,
		Environment: s.environment(),
		JoinStderr:  s.file.Stderr,
		Terminal:    s.file.Terminal,
		WholeLines:  s.file.HasSecrets(),
	})
	if err != nil {
		return nil, fmt.Errorf("cannot run the command of an input: %s", s.secrets.Hide(err.Error()))
	}
	return started, nil
}

// run runs the command with the given key to its end, or for the limit unless that is 0.
func (s *site) run(key string, arguments []string, limit time.Duration) (err error) {
	s.stopHelper()
	s.helper, err = startProcess(s.ctx, s.commandFor(arguments))
	if err != nil {
		return fmt.Errorf("cannot run the %s command: %w", key, err)
	}
	s.helper.Stream.CloseInput()
	state := s.helper.WaitFor(limit)
	switch {
	case s.ctx.Err() != nil:
		return context.Cause(s.ctx)
	case state == nil:
		return &session.Breakage{Reason: fmt.Sprintf("the %s took more than %s", key, limit), Log: s.stopHelper()}
	case !state.Success():
		return &session.Breakage{Reason: fmt.Sprintf("the %s failed: %s", key, state), Log: s.stopHelper()}
	}
	return nil
}

func (s *site) stopHelper() (log string) {
	if s.helper != nil {
		log = s.helper.Stop()
		s.helper = nil
	}
	return log
}

// close ends the processes and removes the folder. It returns the program's log.
func (s *site) close() (log string) {
	if s.process != nil {
		log = s.secrets.Hide(s.process.Stop())
	}
	s.stopHelper()
	if port, has := s.values[harness.Port]; has {
		takenPorts.Delete(port)
	}
	if s.removeDir != nil {
		s.removeDir()
	}
	return log
}

// takenPorts has the ports of the open sites. The system takes them for free until a server listens.
var takenPorts sync.Map

// takePort returns a free loopback port.
func takePort() (string, error) {
	for {
		address, err := tryListening("127.0.0.1:0")
		if err != nil {
			return "", fmt.Errorf("cannot find a free port: %w", err)
		}
		port := strconv.Itoa(address.(*net.TCPAddr).Port)
		if _, taken := takenPorts.LoadOrStore(port, true); !taken {
			return port, nil
		}
	}
}

// starting keeps processes from being started while a port is tried or a file is written. Until it runs its own
// program, a child has a copy of all that is open, so the port would seem to have a server, and the file be too
// busy to run.
var starting sync.RWMutex

func startProcess(ctx context.Context, command process.Command) (*process.Process, error) {
	starting.RLock()
	defer starting.RUnlock()
	return process.Start(ctx, command)
}

// tryListening listens at an address for a moment, and returns it with its port filled in.
func tryListening(address string) (net.Addr, error) {
	starting.Lock()
	defer starting.Unlock()
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, err
	}
	return listener.Addr(), listener.Close()
}
