{#- The order of the submittal. docs/templates.md describes the markup and the variables. -#}
<document paper="{{ project.paper }}" accent="#1F3A5F"
          title="{% if project.project_name %}{{ project.project_name }}: {% endif %}Domestic water pipe sizing">
  {% include "page.xml" %}
  {% include "cover.xml" %}
  {% if show.design_basis %}{% include "basis.xml" %}{% endif %}
  {% if revision and show.revision %}{% include "revision.xml" %}{% endif %}
  {% if show.fixture_tally %}{% include "tally.xml" %}{% endif %}
  {% include "budget.xml" %}
  {% include "schedule.xml" %}
  {% include "other_sections.xml" %}
  {% include "paths.xml" %}
  {% if show.riser_diagram %}{% include "riser.xml" %}{% endif %}
  {% include "equipment.xml" %}
  {% include "energy_code.xml" %}
  {% include "meter_worksheet.xml" %}
  {% include "checks.xml" %}
  {% include "hot_water.xml" %}
  {% include "installation.xml" %}
</document>
