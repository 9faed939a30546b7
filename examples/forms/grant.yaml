# Sections with a task list, a repeat of two pages, computed answers, Markdown and e-mail.
name: grant
title: Apply for a community grant
languages: [en]
markdown: true
order: tasks
timezone: Europe/London
closes: 2099-03-31 17:00
look: { accent: "#5b2a86" }
steps:
  - id: eligible
    title: Is your organisation run for the community?
    text: |
      Before you start, have ready:

      - your **latest accounts**
      - a quote for each cost

      Read the [rules of the fund](https://example.org/rules).
    fields:
      nonprofit: { type: yesno }
  - id: not-eligible
    title: You cannot apply
    text: See [other funds](https://example.org/funds).
    exit: true
    when: not nonprofit

  - id: about
    title: Your organisation
    steps:
      - id: name
        title: What is your organisation called?
        fields:
          organisation: { type: text, short: Organisation }
      - id: contact
        title: How can we reach you?
        fields:
          email: { type: email, label: Email address }
          privacy: { type: note, text: We use it only for this application. }
          address: { type: address, label: Postal address }
          founded: { type: month, label: When was it founded?, max: today }

  - id: project
    title: Your project
    steps:
      - id: aims
        title: What will you do?
        fields:
          aims: { type: textarea, label: Describe the project, maxWords: 200 }
          helps:
            type: checkboxes
            label: Whom will it help?
            options: [Children, Older people, { value: None of these, exclusive: true }]
      - id: dates
        title: When will it run?
        fields:
          starts: { type: date, label: Start, min: today + 30 days }
          ends: { type: date, label: End, min: starts, max: starts + 2 years }

  - id: budget
    title: Your budget
    steps:
      - id: costs
        title: What will it cost?
        repeat: { name: costs, label: cost, max: 20 }
        steps:
          - id: cost
            title: What is the cost?
            fields:
              item: { type: text, label: Item }
              amount: { type: money, currency: GBP, label: Amount, min: 0.01 }
          - id: supplier
            title: Who will supply {{item}}?
            when: amount > 1000
            fields:
              supplier: { type: text, short: Supplier }
      - id: request
        title: How much are you asking for?
        fields:
          total: { type: money, currency: GBP, label: Total cost, value: sum(costs.amount) }
          requested: { type: money, currency: GBP, label: Amount requested, max: total }

  - id: evidence
    title: Your accounts
    when: requested > 5000
    steps:
      - id: accounts
        title: Upload your latest accounts
        fields:
          accounts: { type: file, accept: [pdf, doc, docx, xls, xlsx], short: Accounts }

review:
  text: By sending this you confirm that it is true, and accept the [terms](https://example.org/terms).
done:
  title: We have your application
  text: We will answer within six weeks.
email:
  - to: grants@example.org
    replyTo: "{{email}}"
    subject: Application {{reference}} from {{organisation}}
    include: [answers, uploads]
  - to: "{{email}}"
    subject: We have your application
    text: Thank you. Your reference is **{{reference}}**.
retention:
  drafts: { archiveAfter: 60d }
remind: { to: "{{email}}", before: 7d }
