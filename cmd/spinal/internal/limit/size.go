package limit

import (
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// A Size is a number of bytes. It is a flag value, such as 500M or 2GiB.
type Size int64

// Set reads a number with an optional unit. K, M, G and T are powers of 1,024, with or without B or iB.
func (s *Size) Set(text string) error {
	text = strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I")
	scale := 1.0
	for i, unit := range []string{"K", "M", "G", "T"} {
		if number, ok := strings.CutSuffix(text, unit); ok {
			text, scale = number, float64(int64(1)<<(10*(i+1)))
			break
		}
	}
	n, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if bytes := n * scale; err == nil && bytes >= 1<<20 && bytes < 1<<62 {
		*s = Size(bytes)
		return nil
	}
	return errors.New("expected a size of at least 1M, such as 500M or 2G")
}

func (s Size) String() string {
	switch {
	case s == 0:
		return "0"
	case s >= 1<<30:
		return fmt.Sprintf("%.4g GiB", float64(s)/(1<<30))
	}
	return fmt.Sprintf("%.4g MiB", float64(s)/(1<<20))
}

// Type names the flag's value in the help.
func (*Size) Type() string { return "size" }

// DefaultMemory is 4 GiB, or three quarters of what a Linux machine or container has if that is less.
func DefaultMemory() Size {
	memory := Size(4 << 30)
	for _, source := range []struct {
		path, format string
		unit         Size
	}{{"/sys/fs/cgroup/memory.max", "%d", 1}, {"/proc/meminfo", "MemTotal: %d", 1 << 10}} {
		var n int64
		text, _ := os.ReadFile(source.path) // where it is missing, nothing is scanned
		if _, err := fmt.Sscanf(string(text), source.format, &n); err == nil {
			memory = min(memory, Size(n)*source.unit/4*3)
		}
	}
	return memory
}
