// Package completion gives a kong program shell completion. The scripts ask the
// program itself, so they stay right when it is upgraded.
package completion

import (
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

// Command is the program's completion command.
type Command struct {
	Shell string  `arg:"" enum:"bash,zsh,fish,powershell" help:"One of ${enum}."`
	Line  *string `hidden:"" help:"Print the words that complete this command line."`
}

// Help implements kong.HelpProvider.
func (Command) Help() string {
	return `Examples, for ~/.bashrc, ~/.zshrc, config.fish and $PROFILE:

	source <(${program} completion bash)
	source <(${program} completion zsh)
	${program} completion fish | source
	${program} completion powershell | Out-String | Invoke-Expression`
}

// BeforeReset puts the program's name into the examples, before help is shown.
func (Command) BeforeReset(c *kong.Context) error {
	node := c.Selected()
	node.Detail = strings.ReplaceAll(node.Detail, "${program}", c.Model.Name)
	return nil
}

// Run prints the script, or what the script asks for.
func (cmd Command) Run(c *kong.Context) error {
	if cmd.Line == nil {
		_, err := fmt.Fprintf(c.Stdout, script(cmd.Shell), c.Model.Name)
		return err
	}
	for _, word := range complete(c.Model.Node, *cmd.Line) {
		if _, err := fmt.Fprintln(c.Stdout, word); err != nil {
			return err
		}
	}
	return nil
}

// script falls back on file names when the program offers nothing.
func script(shell string) string {
	return map[string]string{
		"bash": `_%[1]s() {
  local IFS=$'\n'
  local program=${1/#\~\//$HOME/}
  COMPREPLY=($("$program" completion bash --line="${COMP_LINE:0:COMP_POINT}" 2>/dev/null))
}
complete -o default -F _%[1]s %[1]s
`,
		"zsh": `_%[1]s() {
  local -a found
  found=(${(f)"$(${~words[1]} completion zsh --line="${words[1,CURRENT]}" 2>/dev/null)"})
  if (( $#found )); then compadd -- $found; else _files; fi
}
(( $+functions[compdef] )) || { autoload -U compinit && compinit }
compdef _%[1]s %[1]s
`,
		"fish": `function __%[1]s_words
  set -l program (string replace -r '^~/' "$HOME/" -- (commandline -opc)[1])
  $program completion fish --line=(commandline -cp) 2>/dev/null
end
complete -c %[1]s -f -n 'count (__%[1]s_words) >/dev/null' -a '(__%[1]s_words)'
`,
		"powershell": `Register-ArgumentCompleter -Native -CommandName %[1]s -ScriptBlock {
  param($word, $command, $cursor)
  $length = $cursor - $command.Extent.StartOffset
  & $command.GetCommandName() completion powershell --line "$("$command".PadRight($length).Substring(0, $length))"
}
`,
	}[shell]
}

func complete(node *kong.Node, line string) []string {
	words, typed := strings.Fields(line), ""
	if len(words) > 0 && !strings.HasSuffix(line, " ") {
		words, typed = words[:len(words)-1], words[len(words)-1]
	}
	var awaited *kong.Flag // the flag whose value comes next
	for _, word := range words[min(1, len(words)):] {
		if awaited != nil {
			awaited = nil
		} else if i := slices.IndexFunc(node.Children, func(child *kong.Node) bool { return child.Name == word }); i >= 0 {
			node = node.Children[i]
		} else {
			for _, flag := range flags(node) {
				if word == "--"+flag.Name && !flag.IsBool() {
					awaited = flag
				}
			}
		}
	}
	misfit := func(word string) bool { return word == "" || !strings.HasPrefix(word, typed) }
	return slices.DeleteFunc(candidates(node, awaited, typed), misfit)
}

func candidates(node *kong.Node, awaited *kong.Flag, typed string) (words []string) {
	if awaited != nil {
		return awaited.EnumSlice()
	}
	if strings.HasPrefix(typed, "-") {
		for _, flag := range flags(node) {
			words = append(words, "--"+flag.Name)
		}
		return words
	}
	for _, child := range node.Children {
		if !child.Hidden {
			words = append(words, child.Name)
		}
	}
	for _, argument := range node.Positional {
		words = append(words, argument.EnumSlice()...)
	}
	return words
}

// flags includes those of a default command, which need no command before them.
func flags(node *kong.Node) []*kong.Flag {
	if node.DefaultCmd != nil {
		node = node.DefaultCmd
	}
	return slices.Concat(node.AllFlags(true)...)
}
