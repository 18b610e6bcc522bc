<section title="Riser diagram">
  {% if uses.riser_diagram %}
    <p size="7.5" keep="yes">Levels are in order of height above the source; not to scale. Each segment shows its name, size and {% if end_uses %}flow{% else %}fixture units (FU){% endif %}; a riser's label stands left of its far end. Lines join only at a dot or a corner. A mark such as A/2 continues at A on sheet 2.</p>
    <figure name="riser"/>
  {% else %}
    <p>The project has too many rows to draw. Describe the parts that repeat as typicals, and each is drawn once.</p>
  {% endif %}
</section>
