# A team with single sign-on for all its sites. See docs/sign-in.md, docs/oidc.md and docs/codes.md.
# Set OIDC_SECRET, SMTP_PASSWORD, and ALICE_PASSWORD_HASH (from `gatehouse hash-password`).
# Add people with `gatehouse user add carol --email carol@example.com --groups staff`.
# `gatehouse user invite carol` prints a link that sets up a password or an authenticator app.

login:
  host: auth.example.com
  title: Example Ltd
  session_ttl: 12h

users:
  alice: { email: alice@example.com, groups: [staff, admins], password: "${ALICE_PASSWORD_HASH}" }
  bob: { email: bob@example.com, groups: [staff] }
  guest: { email: guest@example.org }

schemes:
  company: # register https://auth.example.com/.gatehouse/schemes/company/callback at the provider
    type: oidc
    issuer: https://id.example.com
    client_id: gatehouse
    client_secret: "${OIDC_SECRET}"
    users: true # an account counts as the user who has its e-mail address
  members:
    type: password
    users: true
  mailcode:
    type: otp
    smtp: { url: "smtp://mail.example.com:587", username: gate, password: "${SMTP_PASSWORD}" }
    from: Example Ltd <gate@example.com>
  authenticator:
    type: totp
    issuer: Example Ltd

sites:
  wiki.example.com: # anyone listed: by company account, password or mailed code
    proxy: http://127.0.0.1:3000
    access: [company, members, mailcode]

  tickets.example.net: # another domain, and no second prompt
    proxy: http://127.0.0.1:3001
    jwt: true # the app gets a signed token that names the user
    access:
      - { paths: /health, allow: public }
      - { paths: /admin/*, allow: { all: [members, authenticator] }, groups: admins }
      - { allow: [company, members, mailcode], groups: staff }

expect:
  - { request: "GET https://wiki.example.com/", is: challenged }
  - { request: "GET https://wiki.example.com/", user: guest, with: mailcode, is: allowed }
  - { request: "GET https://tickets.example.net/", user: guest, with: mailcode, is: denied }
  - { request: "GET https://tickets.example.net/", user: bob, with: mailcode, is: allowed }
  - { request: "GET https://tickets.example.net/", user: bob, with: company, is: allowed }
  - { request: "GET https://tickets.example.net/admin", user: alice, with: members, is: challenged }
  - { request: "GET https://tickets.example.net/admin", user: alice, with: [members, authenticator], is: allowed }
  - { request: "GET https://tickets.example.net/admin", user: bob, with: [members, authenticator], is: denied }
