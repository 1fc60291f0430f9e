package services

import (
	"bytes"
	"crypto/rand"
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/wneessen/go-mail"

	"paysandbox/internal/conformance/httpclient"
	"paysandbox/internal/conformance/outbound"
)

const reference = "test-abcdefghijkl"

func order() outbound.Names { return outbound.Names{Own: []string{reference}} }

func start(t *testing.T, config Config) (*Set, string) {
	t.Helper()
	config.Name, config.Listen = "s", "127.0.0.1:0"
	set, err := Start([]Config{config}, httpclient.Guard{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(set.Close)
	return set, set.All[0].Listen
}

// strike gives a fate to the first call of a shape.
func strike(t *testing.T, set *Set, shape string, fate outbound.Fate) {
	w := set.Board.Watch(order(), &outbound.Step{Service: "s", Shape: shape, Nth: 1})
	t.Cleanup(w.Close)
	go func() {
		select {
		case <-w.Held():
			w.Release(fate)
		case <-t.Context().Done():
		}
	}()
}

// echo serves one connection, and then gives all that it got.
func echo(t *testing.T) (address string, got <-chan []byte) {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listener.Close() })
	received := make(chan []byte, 1)
	go func() {
		var all bytes.Buffer
		if conn, err := listener.Accept(); err == nil {
			_, _ = io.Copy(conn, io.TeeReader(conn, &all))
			conn.Close()
		}
		received <- all.Bytes()
	}()
	return listener.Addr().String(), received
}

func exchange(t *testing.T, address string, data []byte) []byte {
	t.Helper()
	conn, err := net.Dial("tcp", address)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	go func() {
		_, _ = conn.Write(data)
		_ = conn.(*net.TCPConn).CloseWrite()
	}()
	answer, _ := io.ReadAll(conn) // a cut may be an error
	return answer
}

const command = "*2\r\n$3\r\nDEL\r\n$17\r\n" + reference + "\r\n"

func TestTheRelayChangesNoByte(t *testing.T) {
	t.Parallel()
	noise := make([]byte, 1<<20)
	_, _ = rand.Read(noise)
	data := append([]byte(strings.Repeat(command, 2000)), noise...)
	upstream, _ := echo(t)
	_, address := start(t, Config{Type: Relay, Upstream: upstream})
	if got := exchange(t, address, data); !bytes.Equal(got, data) {
		t.Errorf("%d bytes came back for %d, or other ones", len(got), len(data))
	}
}

func TestTheRelayCutsBeforeOrAfterAStatement(t *testing.T) {
	t.Parallel()
	for fate, want := range map[outbound.Fate]string{outbound.CutBefore: "", outbound.CutAfter: command} {
		upstream, received := echo(t)
		set, address := start(t, Config{Type: Relay, Upstream: upstream})
		strike(t, set, "DEL ?", fate)
		answer := exchange(t, address, []byte(command))
		if got := string(<-received); got != want || len(answer) > 0 {
			t.Errorf("fate %v: the server got %q, and the shop %q", fate, got, answer)
		}
	}
}

func sendMail(t *testing.T, address string, options ...mail.Option) error {
	t.Helper()
	m := mail.NewMsg()
	_ = m.From("shop@example.com")
	_ = m.To("mari@example.com")
	m.Subject("Tänan")
	m.SetBodyString(mail.TypeTextPlain, "Your order", mail.WithPartEncoding(mail.EncodingQP))
	m.AddAlternativeString(mail.TypeTextHTML, "<b>"+reference+"</b>", mail.WithPartEncoding(mail.EncodingB64))
	server, _ := net.ResolveTCPAddr("tcp", address)
	client, err := mail.NewClient("127.0.0.1", append([]mail.Option{
		mail.WithPort(server.Port), mail.WithTLSPolicy(mail.NoTLS), mail.WithUsername("shop"), mail.WithPassword("any"),
	}, options...)...)
	if err != nil {
		t.Fatal(err)
	}
	return client.DialAndSendWithContext(t.Context(), m)
}

func TestMailArrivesInEachWay(t *testing.T) {
	t.Parallel()
	set, address := start(t, Config{Type: SMTP})
	startTLS := mail.WithTLSPolicy(mail.TLSMandatory)
	if sendMail(t, address, startTLS) == nil || set.All[0].Trouble() == nil {
		t.Error("a client that checks the certificate should fail, and be noticed")
	}
	ways := [][]mail.Option{
		nil,
		{mail.WithSMTPAuth(mail.SMTPAuthPlain)},
		{mail.WithSMTPAuth(mail.SMTPAuthLogin)},
		{mail.WithSMTPAuth(mail.SMTPAuthPlain), startTLS, mail.WithTLSConfig(&tls.Config{InsecureSkipVerify: true})},
	}
	for i, options := range ways {
		if err := sendMail(t, address, options...); err != nil {
			t.Errorf("way %d: %v", i, err)
		}
	}
	sent := set.Board.SentAbout(order())
	if len(sent) != len(ways) || sent[0].Text != "“Tänan” to mari@example.com" || set.All[0].Trouble() != nil {
		t.Errorf("got %+v, and the trouble %v", sent, set.All[0].Trouble())
	}
}

func TestAMailThatIsRefusedOrCutCountsOnlyIfItArrived(t *testing.T) {
	t.Parallel()
	for fate, want := range map[outbound.Fate]int{outbound.Refuse: 0, outbound.CutBefore: 0, outbound.CutAfter: 1} {
		set, address := start(t, Config{Type: SMTP, Plain: true})
		strike(t, set, "“Tänan” to mari@example.com", fate)
		err := sendMail(t, address)
		if got := len(set.Board.SentAbout(order())); err == nil || got != want {
			t.Errorf("fate %v: %d mails, and the error %v", fate, got, err)
		}
	}
}

func TestAnHTTPServiceRelaysAndCountsWhatWasAccepted(t *testing.T) {
	t.Parallel()
	var calls atomic.Int32
	upstream := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if calls.Add(1) == 1 {
			w.WriteHeader(http.StatusServiceUnavailable)
		}
		_, _ = io.Copy(w, r.Body)
	}))
	defer upstream.Close()
	set, address := start(t, Config{Type: HTTP, Upstream: upstream.URL})
	for _, want := range []int{http.StatusServiceUnavailable, http.StatusOK} {
		answer, err := http.Post("http://"+address+"/ship?key=hunter2", "text/plain", strings.NewReader(reference))
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(answer.Body)
		answer.Body.Close()
		if answer.StatusCode != want || string(body) != reference {
			t.Errorf("got %d %q", answer.StatusCode, body)
		}
	}
	if sent := set.Board.SentAbout(order()); len(sent) != 1 || sent[0].Text != "POST /ship" {
		t.Errorf("got %+v", sent)
	}
}
