package sandbox

import (
	"cmp"
	"crypto/tls"
	"errors"

	"paysandbox/internal/lib/certs"
)

// demoHosts are the providers' test systems, whose names some plugins hard-code.
// Never add a live host. Lacent's test hosts are not known.
func demoHosts() []string {
	return []string{
		"demo-api.inbank.ee", "demo-api.inbank.lv", "demo-api.inbank.lt", "demo-api.inbank.pl", "demo-api.inbank.cz",
		"igw-demo.every-pay.com", "igw-seb-demo.every-pay.com",
	}
}

// Authority returns the CA of a data folder, or with no folder a new one.
func Authority(data string) (*certs.Authority, error) {
	if data == "" {
		return certs.NewAuthority(demoHosts())
	}
	return certs.OpenAuthority(data, demoHosts())
}

// TLSURL is the HTTPS address on this machine, or empty if there is none.
func (s *Server) TLSURL() string {
	if s.https == nil {
		return ""
	}
	return s.https.URL()
}

// CA is the certificate, in PEM, of the sandbox's own CA, or nil if that is not used.
func (s *Server) CA() []byte { return s.ca }

// serverTLS returns nil if the sandbox serves no HTTPS.
func (s *Server) serverTLS(config Config) (*tls.Config, error) {
	var pair tls.Certificate
	var err error
	switch {
	case config.TLSKey != "" && config.TLSCert == "":
		return nil, errors.New("--tls-key needs --tls-cert")
	case config.TLSListen == "" && config.TLSCert != "":
		return nil, errors.New("--tls-cert needs --tls-listen, such as 127.0.0.1:8643")
	case config.TLSListen == "":
		return nil, nil
	case config.TLSCert != "":
		pair, err = certs.LoadPair(config.TLSCert, config.TLSKey)
	default:
		var authority *certs.Authority
		authority, err = Authority(cmp.Or(config.CAFolder, config.Data))
		if err == nil {
			s.ca = authority.PEM()
			pair, err = authority.ServerCertificate()
		}
	}
	return &tls.Config{Certificates: []tls.Certificate{pair}}, err
}
