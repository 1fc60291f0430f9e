package curl_test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"paysandbox/internal/api/model"
	"paysandbox/internal/sim/curl"
	"paysandbox/internal/test/need"
)

func TestCommandSendsTheSameBytes(t *testing.T) {
	need.Programs(t, "curl")
	received := make(chan model.Message, 1)
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		for _, added := range []string{"Accept", "User-Agent", "Content-Length"} {
			r.Header.Del(added)
		}
		received <- model.Message{Method: r.Method, URL: "http://" + r.Host + r.RequestURI, Header: r.Header, Body: body}
	}))
	defer server.Close()

	const awkward = `it's "$HOME" $(echo x) ` + "`echo y`" + ` \n 100% !! õ`
	for _, body := range []string{"", awkward, "@file", "a\nb\n\n", "-\x00\x1b[0m\r\n\t\xff%s\\'\n", "\u202e", strings.Repeat("x", 200_000)} {
		for _, inVariable := range []bool{false, true} {
			want := model.Message{
				Method: http.MethodPut, URL: server.URL + "/a/../b?c[0]={1,2}&d='$(e)'", Body: model.Body(body),
				Header: http.Header{"X-Text": {awkward, "a\tb"}, "X-Empty": {""}, "X-'$a`": {"b"}, "Authorization": {"[redacted]"}},
			}
			credentials := curl.Credentials{Headers: map[string]string{"Authorization": curl.Quote(awkward)}}
			if inVariable {
				credentials.Setup, _ = curl.BodyVariable(want)
				credentials.BodyIsSet = credentials.Setup != nil
			}
			command := curl.Command(want, credentials)
			if strings.ContainsFunc(command, func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }) {
				t.Errorf("a terminal would act on a character in %.500q", command)
			}
			shell := exec.CommandContext(t.Context(), "sh")
			shell.Stdin, shell.Env = strings.NewReader(command), append(shell.Environ(), "no_proxy=*")
			if output, err := shell.CombinedOutput(); err != nil {
				t.Fatalf("%.500s\n%v: %s", command, err, output)
			}
			want.Header.Set("Authorization", awkward)
			if diff := cmp.Diff(want, <-received); diff != "" {
				t.Errorf("%.500s\n%s", command, diff)
			}
		}
	}
}
