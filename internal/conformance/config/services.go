package config

import (
	"maps"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/conformance/process"
	"paysandbox/internal/conformance/services"
)

// A service's name is part of a step's id, which stands in a command.
var serviceName = regexp.MustCompile(`^\w[\w-]*$`)

type serviceSection struct {
	Listen   string `json:"listen"`
	SMTP     string `json:"smtp"`
	HTTP     string `json:"http"`
	Upstream string `json:"upstream"`
	StartTLS *bool  `json:"starttls"`
	Cert     string `json:"cert"`
	Key      string `json:"key"`
}

func (r *reader) process(s shopSection) process.Config {
	config := process.Config{
		Command: r.arguments("shop.command", s.Command), Kill: r.arguments("shop.kill", s.Kill),
		Dir: r.config.Dir, Ready: r.text("shop.ready", s.Ready), Logs: r.paths("shop.logs", s.Logs),
	}
	for _, name := range slices.Sorted(maps.Keys(s.Env)) {
		value := r.text("shop.env."+name, s.Env[name])
		config.Env = append(config.Env, name+"="+value)
		r.config.Secrets = append(r.config.Secrets, passwordIn(name, value)...)
	}
	if config.Ready != "" && !rooted(config.Ready) {
		r.fail("shop.ready", "must start with / or with http://")
	}
	for key, given := range map[string]bool{"env": len(s.Env) > 0, "ready": s.Ready != "", "kill": len(s.Kill) > 0} {
		if given && len(s.Command) == 0 {
			r.fail("shop."+key, "goes only with shop.command")
		}
	}
	return config
}

var secretName = regexp.MustCompile(`(?i)pass|pwd|secret|token|key$`)

// passwordIn gives a variable's value if it must be kept out of the reports. A
// short one is left, since hiding a word such as "shop" would spoil them.
func passwordIn(name, value string) []string {
	const shortest = 6
	if secretName.MatchString(name) && len(value) >= shortest {
		return []string{value}
	}
	return nil
}

func (r *reader) arguments(path string, given []string) []string {
	var arguments []string
	for _, argument := range given {
		arguments = append(arguments, r.text(path, argument))
	}
	if len(arguments) > 0 && arguments[0] == "" {
		r.fail(path, "the first item must name the program")
	}
	return arguments
}

func (r *reader) services(sections map[string]serviceSection) []services.Config {
	var all []services.Config
	for _, name := range slices.Sorted(maps.Keys(sections)) {
		all = append(all, r.service(name, sections[name]))
	}
	for _, relay := range all {
		leadsBack := func(other services.Config) bool { return other.Listen == relay.Upstream }
		if slices.ContainsFunc(all, leadsBack) {
			r.fail("services."+relay.Name+".upstream", "is where the harness itself listens; give the real server's address")
		}
	}
	return all
}

func (r *reader) service(name string, s serviceSection) services.Config {
	path := "services." + name
	if !serviceName.MatchString(name) || name == "provider" {
		r.fail(path, `a service's name has only letters, digits, _ and -, and is not "provider"`)
	}
	addresses := map[services.Type]string{services.Relay: s.Listen, services.SMTP: s.SMTP, services.HTTP: s.HTTP}
	maps.DeleteFunc(addresses, func(_ services.Type, address string) bool { return address == "" })
	if len(addresses) != 1 {
		r.fail(path, "needs just one of listen, smtp and http, as in {listen: 127.0.0.1:15432, upstream: 127.0.0.1:5432}")
	}
	config := services.Config{Name: name, Plain: s.StartTLS != nil && !*s.StartTLS}
	for kind, address := range addresses {
		config.Type = kind
		config.Listen = r.address(path+"."+string(kind), address)
	}
	switch upstream := path + ".upstream"; {
	case config.Type == services.Relay && s.Upstream == "":
		r.fail(path, "needs an upstream: the address of the real server")
	case s.Upstream == "":
	case config.Type == services.SMTP:
		r.fail(upstream, "does not go with smtp: the harness sends no mail on")
	case config.Type == services.Relay:
		config.Upstream = r.address(upstream, s.Upstream)
	case strings.Contains(r.text(upstream, s.Upstream), "://"):
		config.Upstream = r.url(upstream, s.Upstream)
	default:
		config.Upstream = "http://" + r.address(upstream, s.Upstream)
	}

	files := r.paths(path+".cert", []string{s.Cert, s.Key})
	switch {
	case config.Type != services.SMTP && (len(files) > 0 || s.StartTLS != nil):
		r.fail(path, "starttls, cert and key go only with smtp")
	case len(files) == 1:
		r.fail(path, "needs both cert and key, or neither")
	case len(files) == 2:
		config.CertFile, config.KeyFile = files[0], files[1]
	}
	return config
}

// address reads HOST:PORT. A port alone is on loopback.
func (r *reader) address(path, text string) string {
	text = r.text(path, text)
	host, port, err := net.SplitHostPort(text)
	if err != nil {
		host, port = "", text
	}
	if n, err := strconv.ParseUint(port, 10, 16); err != nil || n == 0 {
		r.fail(path, "needs an address such as 127.0.0.1:15432")
	}
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port)
}
