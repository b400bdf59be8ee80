PREFIX ?= /usr/local
CARGO ?= cargo
has_static_libc = $(filter /%,$(shell $(CC) -print-file-name=libc.a))
# `make install` takes this file as it is, so that root needs no Rust.
BINARY ?= $(firstword $(wildcard target/static/mxsh target/release/mxsh) target/$(if $(has_static_libc),static,release)/mxsh)

root = $(DESTDIR)$(PREFIX)
share = $(root)/share
docs = $(share)/doc/mxsh
version = $(shell sed -n '/^version/{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
architecture = $(shell dpkg --print-architecture)
stage = target/deb/root

.PHONY: all static dynamic start-order picture install uninstall deb

all: $(if $(has_static_libc),static,dynamic)

# It starts sooner than the dynamic build. MXSH_PIE=1 gives either one a random address, at some cost to that.
static:
	RUSTFLAGS="$$RUSTFLAGS -C target-feature=+crt-static $(if $(MXSH_PIE),,-C relocation-model=static)" \
		$(CARGO) build --release --locked --target host-tuple --target-dir target/static
	install target/static/*/release/mxsh target/static/mxsh

dynamic:
	$(CARGO) build --release --locked

target/static/mxsh:
	$(MAKE) static

target/release/mxsh:
	$(MAKE) dynamic

start-order: dynamic
	packaging/order-start target/release/mxsh >target/start.ld
	mv target/start.ld packaging/start.ld

picture:
	$(CARGO) test --test picture

install: $(BINARY)
	install -D -m 755 "$(BINARY)" "$(root)/bin/mxsh"
	install -D -m 644 man/mxsh.1 "$(share)/man/man1/mxsh.1"
	install -D -m 644 man/mxsh-policy.5 "$(share)/man/man5/mxsh-policy.5"
	install -D -m 644 completions/mxsh.bash "$(share)/bash-completion/completions/mxsh"
	install -D -m 644 completions/_mxsh "$(share)/zsh/site-functions/_mxsh"
	install -D -m 644 completions/mxsh.fish "$(share)/fish/vendor_completions.d/mxsh.fish"
	install -D -m 644 -t "$(docs)" docs/*.md
	install -D -m 644 -t "$(docs)/examples" rc/mxshrc rc/profile rc/policy.lisp
	install -D -m 644 -t "$(docs)/examples/packs" rc/packs/*.lisp
	install -D -m 644 -t "$(docs)/examples/completions" completions/*.sh

uninstall:
	rm -f "$(root)/bin/mxsh" "$(share)/man/man1/mxsh.1" "$(share)/man/man5/mxsh-policy.5" \
		"$(share)/bash-completion/completions/mxsh" "$(share)/zsh/site-functions/_mxsh" \
		"$(share)/fish/vendor_completions.d/mxsh.fish"
	rm -rf "$(docs)"

deb: $(BINARY)
	rm -rf $(stage)
	$(MAKE) install DESTDIR=$(stage) PREFIX=/usr
	gzip -9n $(stage)/usr/share/man/man?/*
	mv $(stage)/usr/share/zsh/site-functions $(stage)/usr/share/zsh/vendor-completions
	install -D -m 755 -t $(stage)/DEBIAN packaging/postinst packaging/postrm
	sed -e 's/@VERSION@/$(version)/' -e 's/@ARCHITECTURE@/$(architecture)/' \
		-e "s/@LIBC@/$$(getconf GNU_LIBC_VERSION | cut -d' ' -f2)/" packaging/control >$(stage)/DEBIAN/control
	dpkg-deb --root-owner-group --build $(stage) target/deb/mxsh_$(version)_$(architecture).deb
