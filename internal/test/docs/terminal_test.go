//go:build unix

package docs

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// terminal is a reader's shell in an empty folder, with the demo running beside
// it. The manual's fixed ports are mapped to free ones.
type terminal struct {
	t                  *testing.T
	folder, programs   string
	sandbox, tls, shop string // host and port
}

func openTerminal(t *testing.T, programs string) *terminal {
	s := &terminal{t: t, folder: t.TempDir(), programs: programs}
	for _, name := range []string{"fixtures", "examples"} {
		if err := os.Symlink(s.checkout(name), filepath.Join(s.folder, name)); err != nil {
			t.Fatal(err)
		}
	}
	s.serve("sandbox demo")
	return s
}

func (s *terminal) checkout(name string) string {
	path, err := filepath.Abs(filepath.Join(root, name))
	if err != nil {
		s.t.Fatal(err)
	}
	return path
}

func (s *terminal) addresses() *strings.Replacer {
	return strings.NewReplacer("127.0.0.1:8642", s.sandbox, "127.0.0.1:8643", s.tls, "127.0.0.1:3000", s.shop, "localhost:3000", s.shop)
}

// enter runs a block of commands, and returns their output. A line that starts a
// sandbox gets a terminal of its own, as it would from a reader.
func (s *terminal) enter(commands string) (output string) {
	server := regexp.MustCompile(`^(make run|sandbox( serve| demo)?( --[^h].*)?)( +#.*)?\n`)
	script := ""
	for line := range strings.Lines(commands) {
		if !server.MatchString(line) {
			script += line
			continue
		}
		output += s.run(script) + s.serve(strings.Replace(line, "make run", "sandbox demo", 1))
		script = ""
	}
	return output + s.run(script)
}

func (s *terminal) run(script string) string {
	if script == "" {
		return ""
	}
	exitComment := regexp.MustCompile(`(?m) +# exits (\d+).*$`)
	checked := exitComment.ReplaceAllString(script, ` && code=0 || code=$$?; [ $$code = $1 ]`)
	// The next block runs in a new shell, which reads this one's variables back.
	const saveVariables = "\nexport -p | grep -v '^declare -[a-z]*r' >.variables"
	output, err := s.shell(s.addresses().Replace(checked) + saveVariables).CombinedOutput()
	if err != nil {
		s.t.Fatalf("%s\n%v:\n%s", script, err, output)
	}
	return string(output)
}

// serve starts a sandbox until the test ends, and returns what it says first.
func (s *terminal) serve(line string) string {
	cmd := s.shell("exec " + regexp.MustCompile(`:(8642|8643|3000)\b`).ReplaceAllString(line, ":0"))
	var stderr strings.Builder
	cmd.Stderr = &stderr
	stdout, err := cmd.StdoutPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		s.t.Fatal(err)
	}
	s.t.Cleanup(func() { _ = cmd.Wait() })

	wanted := map[string]*string{"Sandbox listening": &s.sandbox}
	if strings.Contains(line, "--tls-listen") {
		wanted["HTTPS"] = &s.tls
	}
	if strings.HasPrefix(line, "sandbox demo") {
		wanted["--merchant"] = &s.shop
	}
	var said strings.Builder
	for lines := bufio.NewScanner(io.TeeReader(stdout, &said)); len(wanted) > 0; {
		if !lines.Scan() {
			s.t.Fatalf("%s\n%v:\n%s%s", line, cmd.Wait(), &said, &stderr)
		}
		for label, address := range wanted {
			if match := regexp.MustCompile(label + `.*?https?://[^:]+(:\d+)`).FindStringSubmatch(lines.Text()); match != nil {
				*address = "127.0.0.1" + match[1]
				delete(wanted, label)
			}
		}
	}
	return said.String()
}

// The shop is wired to the running sandbox, so the suite attaches to that one in
// place of starting its own. A make target is only looked up, since "make test"
// would run this test again.
const prelude = `
[ ! -f .variables ] || . ./.variables
conformance() {
  case " $* " in
    *" --demo "*) command conformance "$@" ;;
    *) CONFORMANCE_SANDBOX=$RUNNING_SANDBOX command conformance "$@" ;;
  esac
}
make() { command make --dry-run -C "$CHECKOUT" "$@" >/dev/null; }
`

func (s *terminal) shell(script string) *exec.Cmd {
	script = prelude + "RUNNING_SANDBOX=http://" + s.sandbox + "\n" + script
	cmd := exec.CommandContext(s.t.Context(), "bash", "-ae", "-o", "pipefail", "-c", script)
	cmd.Dir = s.folder
	cmd.Env = append(os.Environ(), "PATH="+s.programs+":"+os.Getenv("PATH"), "SANDBOX_LISTEN=127.0.0.1:0", "CHECKOUT="+s.checkout("."))
	return cmd
}
