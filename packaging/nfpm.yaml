# `make deb` sets the variables.
name: goodfaith
arch: ${GOARCH}
version: ${DEB_VERSION}
version_schema: none
section: web
priority: optional
maintainer: The Goodfaith authors <goodfaith-dev@users.noreply.github.com>
homepage: https://github.com/goodfaith-dev/goodfaith
license: MIT
description: |
  Customer trust scoring and automation for WooCommerce
  Goodfaith reads a shop's database, gives each customer an explained score,
  and runs the merchant's rules. It has a web console and a GraphQL API.
depends: [adduser, ca-certificates]
umask: 0o022
contents:
  - { src: dist/deb/goodfaith, dst: /usr/bin/goodfaith, file_info: { mode: 0o755 } }
  - { src: packaging/goodfaith.service, dst: /usr/lib/systemd/system/goodfaith.service }
  - { src: packaging/goodfaith.env, dst: /etc/goodfaith/goodfaith.env, type: config, file_info: { mode: 0o640 } }
  - { src: README.md, dst: /usr/share/doc/goodfaith/README.md }
  - { src: SECURITY.md, dst: /usr/share/doc/goodfaith/SECURITY.md }
  - { src: LICENSE, dst: /usr/share/doc/goodfaith/copyright }
  - { src: docs, dst: /usr/share/doc/goodfaith/docs, type: tree }
scripts:
  postinstall: packaging/postinst
  preremove: packaging/prerm
  postremove: packaging/postrm
