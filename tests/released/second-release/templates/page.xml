{#- On every page. -#}
<header>
  <columns>
    <column width="3">
      <p size="9" after="0"><b>{{ project.project_name | truncate(length=160) }}</b>{% if project.project_number %} No. {{ project.project_number | truncate(length=60) }}{% endif %}</p>
      <p size="7.5" after="0" tone="quiet">{{ project.address | truncate(length=200) }}</p>
    </column>
    <column width="2">
      {% if has_logo %}<logo height="24" align="right"/>{% else %}<p size="9" after="0" align="right"><b>{{ project.firm | truncate(length=100) }}</b></p>{% endif %}
      <p size="7.5" after="0" align="right" tone="quiet">Domestic water pipe sizing</p>
    </column>
  </columns>
  <space height="2"/>
  <rule/>
  {% if not passes %}<p tone="fail" size="8" align="center" after="0">THIS DESIGN FAILS ITS CHECKS. NOT FOR CONSTRUCTION.</p>{% endif %}
</header>
<footer>
  <rule/>
  <columns>
    <column width="3">
      <p size="7.5" after="0" tone="quiet">{{ project.engineer | truncate(length=100) }}{% if project.engineer and project.license_number %}, {% endif %}{% if project.license_number %}License No. {{ project.license_number | truncate(length=60) }}{% endif %}</p>
    </column>
    <column width="2">
      <p size="7.5" after="0" align="center" tone="quiet">{{ project.date | truncate(length=60) }}{% if project.date and project.revision %}, {% endif %}{% if project.revision %}Revision {{ project.revision | truncate(length=60) }}{% endif %}</p>
    </column>
    <column width="3"><p size="7.5" after="0" align="right">Page <page/> of <pages/></p></column>
  </columns>
</footer>
